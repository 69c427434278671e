using Qcds.Lab.Calibration;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Studies;

/// <summary>Each case starts from one calibration of the built-in device, spoils one true parameter, checks and runs the example.</summary>
internal static class SpoilStudy
{
    private const double MostSilentLoss = 0.02;
    private const double MostPull = 4;

    /// <summary>A small, a middling and a large error, added to the built-in device's value.</summary>
    private static readonly OrderedDictionary<string, double[]> Spoils = new()
    {
        ["cross_kerr_hz"] = [200, -700, 27600],
        ["displacement_scale"] = [-0.2, 0.6, -5],
        ["t1_us"] = [-3, -9, 30],
        ["t2_ramsey_us"] = [-3, -15, -27],
        ["t2_echo_us"] = [-4, -9, -25],
        ["oscillator_t1_us"] = [-40, -150, -230],
        ["optimal_drag"] = [0.003, -0.02, 0.15],
        ["pi_amplitude"] = [0.002, -0.015, -0.25],
        ["qubit_frequency_hz"] = [3000, -300000, 1.2e7],
        ["oscillator_frequency_hz"] = [2000, 50000, -1e6],
        ["readout_fidelity_g"] = [-0.02, -0.08, -0.3],
        ["readout_fidelity_e"] = [-0.02, -0.08, -0.3],
        ["readout_angle_radians"] = [0.2, -0.8, 3],
        ["readout_threshold_volts"] = [0.002, -0.006, 0.1],
        ["qubit_mixer_gain_ratio"] = [0.01, -0.05, 0.3],
        ["qubit_mixer_skew_radians"] = [0.02, -0.1, 0.4],
        ["oscillator_mixer_gain_ratio"] = [0.01, -0.05, 0.3],
        ["oscillator_mixer_skew_radians"] = [0.02, -0.1, 0.4],
        ["second_order_cross_kerr_hz"] = [0.2, 1, 10],
        ["oscillator_kerr_hz"] = [1, 5, 30],
        ["qubit_thermal_population"] = [0.01, 0.04, 0.15],
        ["oscillator_delay_ns"] = [1, -5, 20],
    };

    public static IEnumerable<string> Keys => Spoils.Keys;

    /// <param name="only">Empty for all parameters.</param>
    public static async Task<bool> RunAsync(string[] only, ResetKind reset, CancellationToken stop)
    {
        HiddenDevice sound = new(new Dictionary<string, double>(), reset);
        await sound.CalibrateAsync(CalibrationPlan.All, seed: 1);
        double accuracy = await sound.RunExampleAsync(seed: 1);
        Console.WriteLine($"The sound device scores {accuracy:F3}. ! marks a rejection.");
        async Task<Outcome> SpoilAsync((string Key, int Size) spoil)
        {
            double value = HiddenDevice.BuiltIn[spoil.Key] + Spoils[spoil.Key][spoil.Size];
            Dictionary<string, double> truth = new() { [spoil.Key] = value };
            if (spoil.Key == Calibration.Keys.T2Echo)
            {
                truth[Calibration.Keys.T2Ramsey] = Math.Min(value, HiddenDevice.BuiltIn[Calibration.Keys.T2Ramsey]);
            }

            HiddenDevice device = new(truth, reset) { State = sound.State };
            int seed = (10 * Spoils.IndexOf(spoil.Key)) + spoil.Size + 2;
            CalibrationLog check = await device.CalibrateAsync(CalibrationPlan.Check, seed);
            double loss = accuracy - await device.RunExampleAsync(seed);
            (string worst, double pull) = device.Pulls(check).DefaultIfEmpty(new("", 0)).MaxBy(each => Math.Abs(each.Value));
            return new($"{spoil.Key} = {value:G10}", loss, device.Warnings.Count > 0, worst, Math.Abs(pull), HiddenDevice.Repeated(check));
        }

        Outcome[] outcomes = await Cases.RunAsync(
            from key in only.Length > 0 ? only : Keys from size in Enumerable.Range(0, 3) select (key, size), SpoilAsync, stop);
        Console.WriteLine(
            $"Of {outcomes.Length} cases, {outcomes.Count(each => each.IsSilentLoss)} lose accuracy silently " +
            $"and {outcomes.Count(each => each.IsWrong)} accept a wrong value.");
        return !outcomes.Any(each => each.IsSilentLoss || each.IsWrong);
    }

    private sealed record Outcome(string Spoiled, double Loss, bool Warned, string Worst, double Pull, string Repeated)
    {
        public bool IsSilentLoss => Loss > MostSilentLoss && !Warned;

        public bool IsWrong => Pull > MostPull;

        public override string ToString() =>
            $"{Spoiled,-42} loss {Loss,6:F3} {(Warned ? "warned" : "silent")}  pull {Pull,4:F1} {Worst,-28} {Repeated}" +
            (IsSilentLoss ? "  SILENT LOSS" : "") + (IsWrong ? "  WRONG" : "");
    }
}
