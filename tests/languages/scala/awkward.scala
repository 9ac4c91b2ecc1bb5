//> using scala REMARK
package shop

/** REMARK /* nested */ REMARK */
import scala.math.{max => larger, _}

/* REMARK /* nested */ REMARK: an apostrophe ' and a quote " */
object Texts {
  val raw = """a " // b /* c \"""
  val million = 1_000_000L + 0xFF + 1.5e-3f
  val quote = '"'
  val label = s"a // ${inner + 1} and $plain b $$"
  val twice = (a: Int) => a * 2
}

enum Colour(val code: Int):
  case Red extends Colour(1)
  case Green, Blue

trait Stocked[F[_]] { def count: Int }

class Shelf[+T](rows: List[List[T]]) extends AnyFunSuite {
  def |+|(other: Shelf[_]): Int = rows.size max other.size // REMARK

  def `it's a name`(a: Any): Int = a match {
    case head :: _ if head != null => 1
    case _ =>
      val b = for { row <- rows; if row.nonEmpty } yield row
      b.map { c => log(c); c.size }.sum
  }

  test("adds up") { assert(twice(1) == 2) }
  "A shelf" should "be empty" in { rows shouldBe Nil }
}

given Ordering[Colour] with
  def compare(a: Colour, b: Colour): Int =
    val gap = a.code - b.code
    // REMARK
    if gap < 0 then -1 else gap
  end compare

extension (colour: Colour)
  def next: Int = colour.code + 1

def last() = sentinel(1)
