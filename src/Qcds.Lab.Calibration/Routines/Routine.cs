using Qcds.Lab.Calibration.Data;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>
/// Two sequences whose difference in Pe answers steeply to one parameter. Taking a difference cancels the readout's offset.
/// </summary>
/// <param name="ExpectedDifference">The first's Pe less the second's, if the belief is right and the qubit starts in g.</param>
/// <param name="Allowance">How far it may miss beyond its shot noise. The default covers the calibration's own errors.</param>
public sealed record SpotCheck(
    string Name, PulseSequence First, PulseSequence Second, double ExpectedDifference, double Allowance = 0.015);

/// <summary>
/// One calibration experiment: <see cref="Parameters"/>, then <see cref="AcquireAsync"/>, whose data is all that <see cref="Fit"/> sees.
/// It never changes the calibration itself: <see cref="CalibrationState.After"/> takes the values of an accepted result.
/// A new routine is one file, and one line in <see cref="RoutineCatalog"/>.
/// </summary>
public abstract class Routine
{
    public abstract string Name { get; }

    /// <summary>The routines that must hold before it runs, and whose failure puts its own result in doubt.</summary>
    public abstract IReadOnlyList<string> Needs { get; }

    /// <summary>The keys of [device] that it sets, the main one first.</summary>
    public abstract IReadOnlyList<string> Measures { get; }

    /// <summary>Keys of an earlier routine that it improves on, which leaves that routine as fresh as it was.</summary>
    public virtual IReadOnlyList<string> Refines => [];

    /// <summary>Later routines whose values are wrong once it has changed its own, and which follow it even when it is run alone.</summary>
    public virtual IReadOnlyList<string> Brings => [];

    /// <summary>Each becomes a key of [calibration.NAME] in the config, and can be set for one job.</summary>
    public abstract IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>A change to the settings of these makes its result stale.</summary>
    public abstract SignalPaths Paths { get; }

    /// <summary>How long a result stays fresh. Zero for a routine that is repeated whenever all is calibrated.</summary>
    public virtual TimeSpan FreshFor => TimeSpan.FromDays(1);

    /// <summary>Those of <see cref="QuickLookAsync"/>.</summary>
    public virtual int QuickLookShots => 0;

    /// <summary>Whether it runs only when it is named, and is no part of "all" or "check".</summary>
    public virtual bool IsOnRequest => false;

    /// <summary>Whether it exists only while pulses.reset is active. Runs then rest on it as they do on a value.</summary>
    public virtual bool NeedsActiveReset => false;

    /// <summary>A test sets nothing, and only judges what the other routines have found.</summary>
    public bool IsTest => Measures.Count == 0;

    /// <summary>False for one that only works out its values from those of the routines that it needs.</summary>
    public bool Plays => UsualShots(Arguments.Defaults) > 0;

    internal virtual Assumption? Assumes => null;

    /// <summary>Whether its fit is unbiased by what a reset leaves, even where its own values were far from the belief.</summary>
    internal virtual bool ToleratesReset => false;

    /// <summary>False for those that come before the qubit is found.</summary>
    internal bool DrivesQubit => RoutineCatalog.NeededBy(this).Append(this).Any(routine => routine is QubitSpectroscopyRoutine);

    /// <summary>Of its shots, about the share that displaces the oscillator, for estimates of its time.</summary>
    internal virtual double OscillatorShare => 0;

    /// <summary>The shots of a run that needs no second try, for estimates of the time left.</summary>
    public abstract long UsualShots(Arguments arguments);

    /// <summary>Its arguments in a job that names it, as opposed to one for all routines.</summary>
    public virtual Arguments WhenAskedFor(Arguments arguments) => arguments;

    /// <summary>
    /// Plays its scans, which the bench keeps. It may fit what it has so far to choose the next scan, and stops early if that fails.
    /// </summary>
    public abstract Task AcquireAsync(Bench bench, DeviceParameters belief);

    /// <summary>The values or a rejection, with plots. It is pure, and must take whatever <see cref="AcquireAsync"/> can leave.</summary>
    public abstract RoutineResult Fit(RoutineData data, CancellationToken cancellation);

    /// <summary>What the errors of the values that its fit took as exact add to the error of each of its own.</summary>
    public virtual double InheritedError(CalibrationState state) => 0;

    /// <summary>A few seconds' test of whether what it measures has moved.</summary>
    public virtual IEnumerable<SpotCheck> SpotChecks(DeviceParameters belief) => [];

    /// <summary>Stands in for spot checks where no discriminator can be counted on. It is rejected if something has moved.</summary>
    public virtual Task<RoutineResult> QuickLookAsync(Bench bench, DeviceParameters belief) => Task.FromResult(new RoutineResult());

    /// <summary>Whether a check must run it in full, whatever a spot check would say.</summary>
    public virtual bool IsDue(DeviceParameters belief) => false;

    /// <summary>Whether a routine that needs it has changed the calibration so much that it must be repeated at once.</summary>
    internal virtual bool IsOutdated(DeviceModel before, DeviceModel after) => false;

    /// <summary>Whether its result stops being fresh when an edit or another routine changes this key.</summary>
    public virtual bool IsSpoiledBy(string key) => Measures.Contains(key);
}
