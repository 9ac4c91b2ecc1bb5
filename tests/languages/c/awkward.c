#include <stdio.h>
#define TWICE(x) ((x) * 2) /* REMARK */
#if 0
#error this can't be built
#endif
// REMARK: an apostrophe ' and a quote "
static const char *path = "a \" // b /* c";
static const char quote = '"', backslash = '\\';
static const long million = 1'000'000;
static const wchar_t *wide = L"wide";

int last(void) { return sentinel; }
