using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Baselines.Fock;

/// <summary>Arithmetic on sixteen states at once.</summary>
internal static class Lanes
{
    /// <summary>One number for each item; lanes beyond the items get 0.</summary>
    public static Vector512<float> Of<T>(IReadOnlyList<T> items, Func<T, double> value)
    {
        Span<float> values = stackalloc float[ComplexLanes.Count];
        for (int lane = 0; lane < items.Count; lane++)
        {
            values[lane] = (float)value(items[lane]);
        }

        return Vector512.Create<float>(values);
    }

    public static Complex Sum(this ComplexLanes lanes) => new(Vector512.Sum(lanes.Re), Vector512.Sum(lanes.Im));

    public static Complex First(this ComplexLanes lanes) => new(lanes.Re[0], lanes.Im[0]);

    /// <summary>Two running sums, so that each multiply-add need not wait for the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes Dot(ReadOnlySpan<float> row, ReadOnlySpan<ComplexLanes> state)
    {
        ComplexLanes even = default, odd = default;
        int i = 0;
        for (; i + 1 < row.Length; i += 2)
        {
            even = even.Plus(state[i], Vector512.Create(row[i]));
            odd = odd.Plus(state[i + 1], Vector512.Create(row[i + 1]));
        }

        return (i < row.Length ? even.Plus(state[i], Vector512.Create(row[i])) : even).Plus(odd);
    }
}
