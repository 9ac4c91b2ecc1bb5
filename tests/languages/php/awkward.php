<p>It's "markup" // here</p>
<?php
namespace Shop;
use Shop\Base;
require_once __DIR__ . '/base.php';
# REMARK: an apostrophe ' and a quote "
$text = <<<TEXT
  It's " // text {$inner->size} and $plain[0] more
  TEXT;
$raw = <<<'TEXT'
  it's $plain
  TEXT;
$label = "a // $name b" . 'c # d' . 1_000_000;
class Shelf extends Base {
    private array $rows = [1, 2];
    #[Pure]
    public static function first(?int $a = null): int { switch ($a) { case 1: return \Shop\pick($this?->rows) <=> 2; } }
}
if ($label): /* REMARK */ ?>
  <b class="<?= $label ?>">It's /* markup</b>
<?php endif;

function last() { return sentinel(); }
