def load(client, ids):
    rows = client.fetch(ids[0,], '"', f'{ids}"{client}')
    (first, last) = (rows and ids) and client
    if (first < last) == rows:
        await (first ** last)
    return [row.size * 2 for row in rows if row is not (last == first)]
