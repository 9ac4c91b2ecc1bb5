<?php
namespace Shop;

class Cart
{
    #[Pure] // FIRST
    public static function total(array $items, int $count): int
    {
        $sum = 0;
        for ($i = 0; $i < $count; $i++) {
            if ($items[$i]->quantity > 0)
                $sum += $items[$i]->price * $items[$i]->quantity;
        }
        return $sum + $count % 2;
    } // LAST
}
