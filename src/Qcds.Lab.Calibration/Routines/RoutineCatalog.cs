using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Calibration.Routines;

internal static class RoutineCatalog
{
    /// <summary>
    /// Each comes after all that it needs. The frequency precedes the π amplitude, since Ramsey fringes forgive a rough pulse
    /// while a Rabi scan is biased by a detuning.
    /// </summary>
    public static IReadOnlyList<Routine> InOrder { get; } =
    [
        new ReadoutRoutine(),
        new QubitFrequencyRoutine(),
        new PiAmplitudeRoutine(),
        new DragRoutine(),
        new T1Routine(),
        new EchoRoutine(),
        new FidelityRoutine(),
        new CrossKerrRoutine(),
        new EcdGapRoutine(),
        new CatRoutine(),
    ];

    public static Routine Named(string name) =>
        InOrder.FirstOrDefault(routine => routine.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? throw new BadInputException(
            "routine", $"{Require.Quote(name)} is unknown. Use all, check, {string.Join(", ", InOrder.Select(routine => routine.Name))}.");
}
