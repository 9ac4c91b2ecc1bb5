package shop

class Cart {
  @inline // FIRST
  private def total(items: Seq[Line], count: Int): Int = {
    var sum = 0
    for (i <- 0 until count) {
      if (items(i).quantity > 0)
        sum += items(i).price * items(i).quantity
    }
    sum + count % 2
  } // LAST
}
