using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// Two sequences whose difference in Pe answers steeply to one parameter. Taking a difference cancels the readout's offset.
/// </summary>
/// <param name="ExpectedDifference">The first's Pe less the second's, if the belief is right.</param>
internal sealed record SpotCheck(string Name, PulseSequence First, PulseSequence Second, double ExpectedDifference);

/// <summary>One calibration experiment: it acquires, fits, and accepts or rejects. It never changes the calibration itself.</summary>
internal abstract class Routine
{
    public abstract string Name { get; }

    /// <summary>The routines whose rejection stops this one.</summary>
    public abstract IReadOnlyList<string> Needs { get; }

    /// <summary>The keys that it sets.</summary>
    public abstract IReadOnlyList<string> Measures { get; }

    /// <summary>The shots of a run that needs no second try, for estimates of the time left.</summary>
    public abstract int UsualShots { get; }

    /// <summary>How long a result stays fresh. Zero for a routine that costs nothing and always runs.</summary>
    public virtual TimeSpan FreshFor => TimeSpan.FromDays(1);

    /// <summary>Whether its result stops being fresh when an edit or another routine changes this key.</summary>
    public virtual bool IsSpoiledBy(string key) => Measures.Contains(key);

    public abstract Task<RoutineResult> RunAsync(Bench bench, DeviceParameters belief);

    /// <summary>A few seconds' test of whether what it measures has moved.</summary>
    public virtual IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief) => [];
}
