import 'line.dart';

class Cart {
  @visibleForTesting // FIRST
  static int total(List<Line> items, int count) {
    var sum = 0;
    for (var i = 0; i < count; i++) {
      if (items[i].quantity > 0) {
        sum += items[i].price * items[i].quantity;
      }
    }
    return sum + count % 2;
  } // LAST
}
