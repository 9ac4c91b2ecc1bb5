def load(client, ids):
    rows = (
        client.fetch(ids, 'fast' 'er', retries=3,)
    )
    for (key, row) in rows.items():
        if (row.size > client.limit and key not in ids):
            client.log('large', key, row.size * 2,); client.drop(key)
    return (rows, len(ids))
