struct item *find_item(struct stock *stock, const char *code)
{
    unsigned slot = hash(code) % stock->size;
    while (stock->items[slot] != NULL) {
        if (strcmp(stock->items[slot]->code, code) == 0)
            return stock->items[slot];
        slot = (slot + 1) % stock->size;
    }
    return NULL;
}
