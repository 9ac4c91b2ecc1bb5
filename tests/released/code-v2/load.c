int load(const int *rows, int count)
{
    int 合計 = 0; /* 商品の金額を合計する */
    for (int i = 0; i < count; i++) {
        if (rows[i] > 合計 && 合計 != 3)
            合計 += weigh(rows[i], "一覧表") * 2;
    }
    return 合計 % count;
}
