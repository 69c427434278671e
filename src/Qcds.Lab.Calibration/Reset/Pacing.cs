using System.Numerics;
using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Reset;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;
using Qcds.Lab.Pulses.Programs;
using Qcds.Lab.Pulses.Reset;

namespace Qcds.Lab.Calibration.Reset;

/// <summary>
/// What follows a routine's shots while pulses.reset is active. A reset designed from a wrong belief would bias the fit that should mend
/// that belief, so each routine is hurried only as far as what is known allows.
/// </summary>
/// <param name="QubitLifetimes">The least time from a readout to the next shot, in believed T1.</param>
/// <param name="Aim">That of the reset. Null for waits alone.</param>
internal sealed record Pacing(double QubitLifetimes, ResetAim? Aim = null)
{
    /// <summary>The reset's own wait for the qubit, which leaves 3e-4 of an excitation.</summary>
    public const double LifetimesToSettle = ResetCompiler.QubitLifetimes;

    /// <summary>The displacement that the safe wait is kept for in full: cross-kerr's strongest, which needs all of it.</summary>
    private const double PhotonsOfSafeWait = 200;

    /// <summary>The values that the undoing pulse and the swaps are designed from.</summary>
    private static readonly string[] ResetRestsOn =
    [
        QubitFrequencyRoutine.Id, PiAmplitudeRoutine.Id, DragRoutine.Id, T1Routine.Id, EchoRoutine.Id,
        OscillatorFrequencyRoutine.Id, CrossKerrRoutine.Id, OscillatorLifetimeRoutine.Id,
    ];

    /// <summary>The wait that the program was compiled with.</summary>
    public static Pacing Safe { get; } = new(double.PositiveInfinity);

    /// <summary>For a T1 that this job has not confirmed, and that may be four times the belief.</summary>
    public static Pacing PresumedT1 { get; } = new(4 * LifetimesToSettle);

    /// <summary>A spot check of T1 passes a third more than the belief.</summary>
    public static Pacing KnownT1 { get; } = new(1.5 * LifetimesToSettle);

    private static Pacing Protocol { get; } = new(LifetimesToSettle, ResetAim.ForProtocols);

    /// <summary>Its aim moves no spot check by more than its noise.</summary>
    private static Pacing Hypothesis { get; } = new(LifetimesToSettle, new ResetAim(0.03, AtEveryPoint: true));

    private static Pacing Sequences { get; } = new(LifetimesToSettle, ResetAim.ForSequences);

    /// <summary>A spot check tests the belief, so it may rest on all of it. A mixer's plays wrong corrections on purpose.</summary>
    public static Pacing OfSpotCheck(Routine routine, CalibrationState state) =>
        HasFault(routine, state) ? Safe : routine is MixerRoutine ? PresumedT1 : Hypothesis;

    /// <param name="holds">Whether this job has measured or spot-checked the routine of that name.</param>
    public static Pacing Of(Routine routine, CalibrationState state, Func<string, bool> holds) => routine switch
    {
        _ when HasFault(routine, state) => Safe,
        { IsTest: true } => Protocol,
        { ToleratesReset: true } when ResetRestsOn.All(holds) => Sequences,
        { DrivesQubit: true } when !holds(T1Routine.Id) => PresumedT1,
        _ => KnownT1,
    };

    /// <param name="sequences">Those of the program's points. Without them, a wait for the oscillator stays whole.</param>
    public PulseProgram Apply(
        PulseProgram program, DeviceParameters belief, PulseSettings settings, IEnumerable<PulseSequence>? sequences = null)
    {
        if (Aim is not null)
        {
            // Swaps cannot cool the oscillator below a warm qubit, and none of these scans feels enough of that to wait it out.
            ResetAim aim = Aim with { LeftPhotons = Aim.LeftPhotons + belief.Model.QubitThermalPopulation };
            return WithQubitSettled(ActiveReset.Apply(program, belief, settings, aim), program, belief.Model);
        }

        if (settings.Reset != ResetKind.Active || this == Safe || sequences is null)
        {
            return program;
        }

        // A weaker displacement waits until it has as little left as a strong one has after the whole wait. If the oscillator lives
        // longer than believed, it has less.
        DeviceModel model = belief.Model;
        double SecondsAfter(PulseSequence sequence) => Math.Max(
            QubitLifetimes * model.T1Us * 1e-6,
            (program.WaitSamples * SampleClock.PeriodSeconds)
            + (model.OscillatorT1Us * 1e-6 * Math.Log(Math.Min(MostPhotons(sequence, model) / PhotonsOfSafeWait, 1))));
        return ResetCompiler.For(belief, settings).Waiting(program, sequences.Select(SecondsAfter));
    }

    /// <summary>
    /// Any fault may have its cause in a value that a shorter wait rests on. The cats go on with the reset after a fault of their own,
    /// since a run plays it too.
    /// </summary>
    private static bool HasFault(Routine routine, CalibrationState state) => RoutineCatalog.InOrder.Any(other =>
        state.FaultOf(other) is not null && !(routine.IsTest && other is CatRoutine or EndToEndRoutine));

    /// <summary>With few photons to remove, a reset spends its whole aim on the qubit, whose excitation a routine feels most.</summary>
    private PulseProgram WithQubitSettled(PulseProgram reset, PulseProgram compiled, DeviceModel model)
    {
        long shortest = compiled.WaitSamples
            + Enumerable.Range(0, reset.PointCount).Min(point => reset.PeriodSamples(point) - compiled.PeriodSamples(point));
        long missing = Math.Min(SampleClock.NearestSamples(QubitLifetimes * model.T1Us * 1000), compiled.WaitSamples) - shortest;
        return reset with { WaitSamples = reset.WaitSamples + SampleClock.RoundUp(Math.Max(missing, 0), SampleClock.TriggerGrid) };
    }

    /// <summary>If all its pushes added up, which rests on no frequency or phase.</summary>
    private static double MostPhotons(PulseSequence sequence, DeviceModel model) => Math.Pow(
        model.FullScalePushPerSecond * SampleClock.PeriodSeconds * sequence.Pulses
            .Where(timed => timed.Pulse.Drive == Drive.Oscillator)
            .Sum(timed => timed.Pulse.Amplitude.Magnitude * timed.Pulse.Envelope.Sum(Complex.Abs)),
        2);
}
