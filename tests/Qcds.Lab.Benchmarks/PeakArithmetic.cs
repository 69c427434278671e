using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.Fock;

namespace Qcds.Lab.Benchmarks;

/// <summary>Vector multiply-adds as fast as one core can do them: in enough independent chains to hide their latency.</summary>
internal static class PeakArithmetic
{
    private const int Chains = 12;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float MultiplyAdds(int count)
    {
        Vector512<float> x = Vector512.Create(1f / count), y = x / 4;
        Vector512<float> a = x, b = x + x, c = b + x, d = c + x, e = d + x, f = e + x;
        Vector512<float> g = f + x, h = g + x, i = h + x, j = i + x, k = j + x, l = k + x;
        for (int done = 0; done < count; done += Chains)
        {
            a = LaneMath.Fma(x, y, a);
            b = LaneMath.Fma(x, y, b);
            c = LaneMath.Fma(x, y, c);
            d = LaneMath.Fma(x, y, d);
            e = LaneMath.Fma(x, y, e);
            f = LaneMath.Fma(x, y, f);
            g = LaneMath.Fma(x, y, g);
            h = LaneMath.Fma(x, y, h);
            i = LaneMath.Fma(x, y, i);
            j = LaneMath.Fma(x, y, j);
            k = LaneMath.Fma(x, y, k);
            l = LaneMath.Fma(x, y, l);
        }

        return Vector512.Sum(a + b + c + d + e + f + g + h + i + j + k + l);
    }
}
