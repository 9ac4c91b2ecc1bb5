package shop

class Cart {
    @JvmStatic // FIRST
    internal fun total(items: List<Line>, count: Int): Int {
        var sum = 0
        for (i in 0 until count) {
            if (items[i].quantity > 0)
                sum += items[i].price * items[i].quantity
        }
        return sum + count % 2
    } // LAST
}
