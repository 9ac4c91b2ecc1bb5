#include "line.h"

static long total(const struct line *items, int count) // FIRST
{
    long sum = 0;
    for (int i = 0; i < count; i++) {
        if (items[i].quantity > 0)
            sum += items[i].price * items[i].quantity;
    }
    return sum + count % 2;
} // LAST
