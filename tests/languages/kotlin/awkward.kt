@file:JvmName("Shelves")
package shop

/** REMARK /* nested */ REMARK */
import kotlin.math.max

/* REMARK /* nested */ REMARK: an apostrophe ' and a quote " */
val raw = """a " // b /* c \"""
val million = 1_000_000L + 0xFFu + 1.5f
val quote = '"'
val label = "a // ${inner + 1} and $plain b"

enum class Colour(val code: Int) { RED(1), GREEN(2) }

class Shelf<T>(private val rows: List<List<T>>) : Base() {
    val size: Int
        get() = rows.size

    init { check(size > 0) }

    @Test
    fun `it's a name`(a: Any?): Int {
        rows.forEach loop@{ row -> if (row !in rows) return@loop } // REMARK
        val b = a as? Int ?: listOf(1, 2).first()
        return when (a) {
            is String, !is Int -> a!!.hashCode()
            else -> (1..<b).sum()
        }
    }
}

fun last() = sentinel
