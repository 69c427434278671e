namespace Qcds.Lab.Figures;

public static class Thinning
{
    /// <summary>At most <paramref name="most"/> of the items, evenly spread, with the first and the last among them.</summary>
    public static IReadOnlyList<T> Thinned<T>(this IReadOnlyList<T> items, int most) =>
        items.Count <= most
            ? items
            : [.. Enumerable.Range(0, most).Select(index => items[(int)((long)index * (items.Count - 1) / (most - 1))])];
}
