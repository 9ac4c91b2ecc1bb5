#include <vector>
using namespace std;
using std::vector;
#define TWICE(x) ((x) * 2) /* REMARK */
// REMARK: an apostrophe ' and a quote "
namespace shop {
const char *raw = R"end(a " // b /* c )" d)end";
const long million = 1'000'000;
auto timeout = 15ms;
enum class Colour { red, green };

template <typename T> class Shelf : public Base<T> {
public:
    Shelf() = default;
    [[nodiscard]] bool operator<(const Shelf &other) const noexcept { return rows < other.rows; }
    template <class F> void each(F visit) { for (auto &row : rows) visit([&](int at) { return row[at] >> 1; }); }
private:
    vector<vector<T>> rows{};
};
}

int last() { return sentinel; }
