using System.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Calibration.Routines;

/// <summary><see cref="ReadoutFit"/> on the instruments' shots, under the keys of the config.</summary>
internal static class BlobFit
{
    public static RoutineResult Fit(IReadOnlyList<IqShot> ground, IReadOnlyList<IqShot> excited)
    {
        static Complex[] Volts(IReadOnlyList<IqShot> shots) => [.. shots.Select(shot => new Complex(shot.I, shot.Q))];
        FitOutcome fit = ReadoutFit.Fit(Volts(ground), Volts(excited), "V");
        RoutineResult result = fit.ToRoutineResult(
            (FitKeys.Angle, Keys.ReadoutAngle),
            (FitKeys.Threshold, Keys.ReadoutThreshold),
            (FitKeys.Midpoint, Keys.ReadoutMidpoint),
            (FitKeys.Separation, Keys.ReadoutSeparation),
            (FitKeys.BlobWidth, Keys.ReadoutBlobWidth));
        return fit.Values.TryGetValue(FitKeys.Separation, out Measured separation)
            ? result.WithDetail("separation_volts", separation).WithDetail("blob_width_volts", fit.Values[FitKeys.BlobWidth])
            : result;
    }
}
