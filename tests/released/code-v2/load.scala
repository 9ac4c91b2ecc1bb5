object Load:
  val limit = 3
  def load(client: Client, ids: List[Int]): Int =
    val rows = client.fetch(ids, limit)
    if rows.isEmpty then
      client.log(ids)
      client.reset()
    rows.map(row => row.size * limit).sum
