import Foundation

final class Cart {
    @discardableResult // FIRST
    public func total(_ items: [Line], count: Int) -> Int {
        var sum = 0
        for i in 0..<count {
            if items[i].quantity > 0 {
                sum += items[i].price * items[i].quantity
            }
        }
        return sum + count % 2
    } // LAST
}
