package shop;

import java.util.*;

/** REMARK: an apostrophe ' and a quote " */
class Shelf<T> {
    static final String BLOCK = """
        a " // b /* c
        """;
    static final long MILLION = 1_000_000L;
    static final char QUOTE = '"';
    Map<String, List<List<T>>> rows = new HashMap<>();
    enum Colour { RED(1), GREEN(2); int code; }
    record Pair(int left, int right) {}

    int pick(int a) {
        rows.forEach((key, value) -> System.out.println(key)); // REMARK
        switch (a) { case 1: case 2: a++; break; default: a--; }
        return switch (a >>> 1) { case 1, 2 -> 3; default -> 4; };
    }

    int last() { return sentinel; }
}
