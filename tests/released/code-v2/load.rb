def load(client, ids)
  rows = client.fetch ids
  puts [rows, ids]
  reset
  rows.each do |row|
    total = row.size * client.weight
    log total
    flush
  end
  [rows.first, rows.last, ids.size]
end
