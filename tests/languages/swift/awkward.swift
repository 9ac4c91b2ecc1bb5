/// REMARK
@testable import Shop

/* REMARK /* nested */ REMARK: an apostrophe ' and a quote " */
let raw = #"a " // b /* c \(d)"#
let million = 1_000_000 + 0xFF + 1.5e-3
let pattern = #/a"b+/#
let label = "a // \(inner + 1) and \"b\"" + #"c \#(other) d"#
let page = """
    a " // \(million, radix: 2)
    """

enum Colour: Int { case red = 1, green }

protocol Stocked { func count() -> Int }

struct Shelf<T>: Stocked where T: Equatable {
    @Published private(set) var rows: [[T]] = [] {
        didSet { print(oldValue) }
    }
    var size: Int { rows.count }
    var `default`: Int {
        get { size }
        set { resize(newValue) }
    }
    lazy var cache: Cache = { Cache(size) }()

    init?(rows: [[T]]) { self.rows = rows }

    subscript(i: Int) -> [T] { rows[i] }

    #if DEBUG // REMARK
    @Test func check(_ a: Any?) async throws -> Int {
        let b = try? rows.map { $0.count }.first ?? 0 // REMARK
        // REMARK
        guard let c = a as? Int, #available(iOS 15, *) else { return b! }
        /* REMARK */
        switch c {
        case 1...2, 4: return rows.map(\.count)[0]
        default: return -1
        }
    }
    #endif
}

func last() -> Int { sentinel }
