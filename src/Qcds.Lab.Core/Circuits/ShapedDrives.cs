using System.Collections.Immutable;
using System.Numerics;

namespace Qcds.Lab.Core.Circuits;

/// <summary>
/// The two drives on one side of the sensing pulse, playing at once. They are given at evenly spaced nodes, from the start to the end,
/// and are linear in between. Both start and end at zero.
/// </summary>
/// <param name="RabiRadiansPerNs">Ω.</param>
/// <param name="PushPerNs">u, which moves a free oscillator as dα/dt = u.</param>
public sealed record DrivePair(ImmutableArray<Complex> RabiRadiansPerNs, ImmutableArray<Complex> PushPerNs)
{
    /// <summary>Six samples. A drive within ±30 MHz loses at most 2% to the straight lines, and training allows for that.</summary>
    public const double NodeNs = 2.5;

    public double DurationNs => (RabiRadiansPerNs.Length - 1) * NodeNs;

    /// <summary>The control displacement ∫u dt at each node, from <paramref name="start"/> on.</summary>
    public IEnumerable<Complex> Displacements(Complex start)
    {
        yield return start;
        for (int node = 1; node < PushPerNs.Length; node++)
        {
            start += (PushPerNs[node - 1] + PushPerNs[node]) * (NodeNs / 2);
            yield return start;
        }
    }
}

/// <summary>The limits that a shaped protocol keeps. The defaults make it comparable with the paper's experiment.</summary>
public sealed record DriveLimits
{
    /// <summary>On the control displacement |∫u dt|. It is what the paper's pushes reach.</summary>
    public double Displacement { get; init; } = 21.3;

    /// <summary>On |Ω|, as a multiple of the peak of the 100 ns π pulse.</summary>
    public double RabiOverPiPulse { get; init; } = 1;

    /// <summary>99% of each drive's energy lies within plus and minus this, so that a third transmon level plays no part.</summary>
    public double BandwidthHz { get; init; } = 30e6;

    /// <summary>On the oscillator's samples, as a share of full scale. The rest is left for later calibrations and for tuning.</summary>
    public double PushOverFullScale { get; init; } = 0.92;
}

/// <summary>Physical drives in the place of gates: |0, g⟩ → Before → D(α) → After → measure. Both are silent during sensing.</summary>
public sealed record ShapedDrives(DrivePair Before, DrivePair After, DriveLimits Limits)
{
    /// <summary>The control displacement at each node of both halves, without the signal.</summary>
    public Complex[] Displacements()
    {
        Complex[] before = [.. Before.Displacements(0)];
        return [.. before, .. After.Displacements(before[^1])];
    }
}
