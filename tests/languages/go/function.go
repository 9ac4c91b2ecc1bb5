package shop

func (cart *Cart) total(items []Line, count int) int { // FIRST
	sum := 0
	for i := 0; i < count; i++ {
		if items[i].quantity > 0 {
			sum += items[i].price * items[i].quantity
		}
	}
	return sum + count%2
} // LAST
