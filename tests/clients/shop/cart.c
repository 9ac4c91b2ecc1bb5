long cart_total(const struct line *items, int count)
{
    long sum = 0;
    for (int i = 0; i < count; i++) {
        if (items[i].quantity <= 0)
            continue;
        sum += items[i].price * items[i].quantity;
    }
    return sum - discount(sum, count);
}
