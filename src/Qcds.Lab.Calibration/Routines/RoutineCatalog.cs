using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Calibration.Routines;

public static class RoutineCatalog
{
    /// <summary>
    /// Each comes after all that it needs. The frequency precedes the π amplitude, since Ramsey fringes forgive a rough pulse
    /// while a Rabi scan is biased by a detuning. The oscillator's lifetime allows for χ′, and the fidelities for the thermal population,
    /// so each follows the routine that measures that.
    /// </summary>
    public static IReadOnlyList<Routine> InOrder { get; } =
    [
        new ReadoutDelayRoutine(),
        new PumpRoutine(),
        new ResonatorRoutine(),
        new QubitSpectroscopyRoutine(),
        new ReadoutRoutine(),
        new QubitFrequencyRoutine(),
        new PiAmplitudeRoutine(),
        new ReadoutToneRoutine(),
        new DragRoutine(),
        new T1Routine(),
        new EchoRoutine(),
        new OscillatorFrequencyRoutine(),
        new CrossKerrRoutine(),
        new EcdGapRoutine(),
        new OscillatorLifetimeRoutine(),
        new LineDelayRoutine(),
        new ThermalPopulationRoutine(),
        new FidelityRoutine(),
        new ResetRoutine(),
        new CatRoutine(),
        new EndToEndRoutine(),
        new MixerRoutine(Drive.Qubit),
        new MixerRoutine(Drive.Oscillator),
    ];

    /// <summary>Those that "all" and "check" go through.</summary>
    public static IReadOnlyList<Routine> Regular(ResetKind reset) =>
        [.. InOrder.Where(routine => !routine.IsOnRequest && (reset == ResetKind.Active || !routine.NeedsActiveReset))];

    public static Routine Named(string name) =>
        InOrder.FirstOrDefault(routine => routine.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? throw new BadInputException(
            "routine", $"{Require.Quote(name)} is unknown. Use all, check, {string.Join(", ", InOrder.Select(routine => routine.Name))}.");

    /// <summary>All that it needs, directly or through others, in the order in which they run.</summary>
    public static IReadOnlyList<Routine> NeededBy(Routine routine)
    {
        HashSet<string> needed = [.. routine.Needs];
        foreach (Routine other in InOrder.Reverse().Where(other => needed.Contains(other.Name)))
        {
            needed.UnionWith(other.Needs);
        }

        return [.. InOrder.Where(other => needed.Contains(other.Name))];
    }

    /// <summary>What is worked out from its values, and must change with them: a new χ without its gap could put β out of reach.</summary>
    public static IEnumerable<Routine> FollowingFrom(Routine routine) =>
        InOrder.Where(other => !other.Plays && other.Needs.Contains(routine.Name));
}
