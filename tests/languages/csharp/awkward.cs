using System;
using static System.Math;
namespace Shop;
#region REMARK: it's a region
#pragma warning disable 1591 // REMARK
/// <summary>REMARK: an apostrophe ' and a quote "</summary>
public class Shelf<T> where T : class
{
    const string Path = @"c:\a "" // b /* c\";
    const string Raw = """
        a " // b /* c
        """;
    const long Million = 1_000_000L;
    List<List<T>> rows = new() { null };
    enum Colour { Red, Green }
#if DEBUG
    [Obsolete]
    public int Count { get { return rows?.Count ?? 0; } }
#endif
    string Label(int @class) => $"a {{ {inner + 1,5:N2} // b" + $@"c ""{@class}"" d" + '"';
    int Pick(int a) { switch (a) { case 1: case 2: return a >> 1; default: return a switch { 3 => 4, _ => 5 }; } }
#endregion REMARK
    int last() { return sentinel; }
}
