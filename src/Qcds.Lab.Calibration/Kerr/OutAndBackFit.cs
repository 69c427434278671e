using MathNet.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Calibration.Kerr;

/// <summary>
/// <see cref="OutAndBackModel"/> fitted to all curves of a scan. It gives χ whatever s is. The Kerr terms come out for the photon numbers
/// that <paramref name="Belief"/> expects, and so are too large by (s / believed s)².
/// </summary>
internal sealed record OutAndBackFit(DeviceParameters Belief, FitResult Fit, OutAndBackModel Model, RoutineResult Result)
{
    public const int LogCrossKerr = 0, SecondOrderHz = 1, KerrHz = 2, DetuningHz = 3;

    private const int PerPhoton = 4, Phase = 5, Gain = 6, Relaxation = 7, Loss = 8, Thermal = 9;

    public static OutAndBackFit Of(Scan<OutAndBackPoint> scan, DeviceParameters belief)
    {
        OutAndBackModel believed = new(belief);
        DeviceModel device = belief.Model;
        OutAndBackModel ModelAt(double[] values) => believed with
        {
            Device = device with
            {
                CrossKerrHz = Math.Exp(values[LogCrossKerr]),
                SecondOrderCrossKerrHz = values[SecondOrderHz],
                OscillatorKerrHz = values[KerrHz],
                T1Us = device.T1Us / values[Relaxation],
                OscillatorT1Us = device.OscillatorT1Us / values[Loss],
                QubitThermalPopulation = values[Thermal],
            },
            DetuningHz = values[DetuningHz],
            RadiansPerPhoton = values[PerPhoton],
            PhaseRadians = values[Phase],
            Gain = values[Gain],
        };

        // The detuning, and the Kerr term, that move the strong displacement's return by one unit of α.
        OutAndBackPoint strong = scan.Points.MaxBy(point => point.Amplitude);
        double alpha = believed.Alpha(strong.Amplitude);
        double unitHz = 1e6 / (Math.Tau * alpha * strong.DelayUs);
        double kerrUnitHz = unitHz / (2 * alpha * alpha);
        OutAndBackModel best = SignalFit.BestStart(
            scan.Data,
            from units in Generate.LinearRange(-8, 0.5, 8)
            from phase in new[] { -1.0, 0, 1 }
            select believed with
            {
                Device = device with { OscillatorKerrHz = device.OscillatorKerrHz + (units * kerrUnitHz) },
                PhaseRadians = phase - strong.MeterRadians,
            },
            model => scan.Map(model.Excited));
        FitResult FitFrom(OutAndBackModel start) => SignalFit.Fit(
            scan.Data,
            values => scan.Map(ModelAt(values).Excited),
            new(Math.Log(device.CrossKerrHz), 0.1),
            new(device.SecondOrderCrossKerrHz, kerrUnitHz),
            new(start.Device.OscillatorKerrHz, kerrUnitHz),
            new(0, unitHz),
            new(believed.RadiansPerPhoton, believed.RadiansPerPhoton / 5, HasPrior: true),
            new(start.PhaseRadians, 0.5, HasPrior: true),
            new(1, 0.1, HasPrior: true),
            new(1, 0.1, HasPrior: true),
            new(1, 0.3, HasPrior: true),
            new(device.QubitThermalPopulation, 0.02, HasPrior: true));
        FitResult fit = FitFrom(best);
        if (fit.Rejection is not null)
        {
            // The coarse search can prefer a neighbouring fringe, so the belief itself gets a try before the data is blamed.
            fit = new[] { 0, -0.5, 0.5 }.Select(phase => FitFrom(believed with { PhaseRadians = phase - strong.MeterRadians }))
                .FirstOrDefault(other => other.Rejection is null, fit);
        }

        OutAndBackModel fitted = ModelAt(fit.Values);
        Plot plot = Plot.OfCounts(
            "Out and back",
            new Axis("phase of the return", "rad"),
            scan,
            fit.Fitted,
            point => ($"{Math.Pow(believed.Alpha(point.Amplitude), 2):F0} photons, {"ge"[point.Excited]}", point.ReturnRadians),
            (point, radians) => fit.Ones(fitted.Excited(point with { ReturnRadians = radians })));
        string? rejection = fit.Rejection is null ? null : $"the field does not come back from {alpha * alpha:F0} photons as it should " +
            $"({(fit.Fitted.Length == 0 ? "the data is flat" : fit.Rejection.TrimEnd('.'))}). The scan looked for an oscillator_kerr_hz " +
            $"within {8 * kerrUnitHz:G2} Hz of {device.OscillatorKerrHz:G3}. Set that closer, or lower cross-kerr.back_photons.";
        return new(belief, fit, fitted, RoutineResult.Of(fit with { Rejection = rejection }, plot));
    }
}
