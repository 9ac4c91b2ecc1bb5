long invoice_total(const struct line *rows, int count)
{
    long sum = 0;
    for (int i = 0; i < count; i++) {
        if (rows[i].quantity <= 0)
            continue;
        sum += rows[i].price * rows[i].quantity;
    }
    return sum - discount(sum, count);
}
