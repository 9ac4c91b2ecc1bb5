/// REMARK
library shop;

import 'dart:math' as math show max;
part 'shelf.g.dart';

/** REMARK /* nested */ REMARK */
/* REMARK /* nested */ REMARK: an apostrophe ' and a quote " */
const raw = r'a " // $b /* c \';
const million = 1_000_000 + 0xFF + 1.5e-3;
final label = 'a // ${inner + 1} and $plain b' // REMARK
    + "it's";
final page = '''a ' // b''';
final twice = (int a) => a * 2;

enum Colour { red(1), green(2); const Colour(this.code); final int code; }

abstract class Shelf<T> extends Base with Stocked {
  final List<List<T>> rows;
  Shelf(this.rows, {super.key}) : assert(rows.isNotEmpty);
  Shelf.empty() : rows = [] { fill(#rows); }
  factory Shelf.of(T row) => Single(row);

  void fill(Symbol name);

  @override
  int get size => rows.length ~/ 2;

  Stream<int> check(Object? a) async* {
    final (b, c) = (a as int?, {'k': 1, ...?more}); // REMARK
    int half(int d) => d >> 1;
    rows..clear()..add([if (b != null) b]);
    switch (a) {
      case [int e, _] when e > 0:
        yield half(e);
      default:
        yield switch (b) { 1 || 2 => 3, _ => b ?? 0 };
    }
  }
}

void main() {
  test('adds up', () async { expect(twice(1), 2); });
}

int last() => sentinel;
