fn load(client: &Client, ids: &[u32],) -> Vec<Vec<Row> > {
    match client.fetch(ids, 3,) {
        Ok(rows) if rows.is_empty() => { return Vec::new(); },
        Ok(rows) => { rows.into_iter().map(|row| { row.split(client.limit,) }).collect() },
        Err(cause) => client.recover(cause, ids.len() * 2,),
    }
}
