import shop


class Cart:
    @staticmethod  # FIRST
    async def total(items, count):
        """Adds up the lines."""
        sum = 0
        for i in range(count):
            if items[i].quantity > 0:
                sum += items[i].price * items[i].quantity
        return sum + count % 2  # LAST
        # A comment that is no part of the function.

