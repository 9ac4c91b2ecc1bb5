function load(client, ids) {
  const rows = client.fetch(ids, 'say "fast"', "'");
  [ids[0], ids[1]] = [rows && (ids && client), new Cart().total];
  while (client.poll(rows));
  if (!rows) return;
  return rows.map((row) => ({ row, size: (row?.size).length }));
}
