#include "line.h"

namespace shop {
struct Cart {
    template <typename Line> // FIRST
    static long total(const std::vector<Line> &items, int count)
    {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            if (items[i].quantity > 0)
                sum += items[i].price * items[i].quantity;
        }
        return sum + count % 2;
    } // LAST
};
}
