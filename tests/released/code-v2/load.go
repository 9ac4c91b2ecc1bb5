package shop

func load(client *Client, ids []int,) ([]Row, error,) {
	rows, err := client.Fetch(ids, 3, "fast",); if err != nil {
		return nil, wrap("load", len(ids), err,)
	}
	client.Log("loaded", len(rows)*2,); return rows[1:], nil
}
