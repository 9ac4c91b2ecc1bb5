require "shop"

module Shop
  class Cart
    private def total(items, count) # FIRST
      sum = 0
      (0...count).each do |i|
        if items[i].quantity > 0
          sum += items[i].price * items[i].quantity
        end
      end
      sum + count % 2
    end # LAST
  end
end
