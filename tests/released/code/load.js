function load(client, ids) {
  const rows = ids.filter((id) => (id > 0 && id < 9) || id === 99);
  let width = client.size('width', rows,);
  if (width > limits.width) { log('cut'); width = limits.width; }
  let height = client.size('height', rows,);
  if (height > limits.height) { log('cut'); height = limits.width; }
  return (rows.sort((p, q) => p.rank - q.rank));
}
