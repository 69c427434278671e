using Qcds.Lab.Calibration.Routines;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses;
using Qcds.Lab.Pulses.Programs;

namespace Qcds.Lab.Calibration.Reset;

/// <summary>The instrument time of a plan if nothing has moved, without compiling its scans.</summary>
internal static class ExpectedTime
{
    public static double Seconds(CalibrationPlan plan, Freshness freshness, PulseSettings settings)
    {
        if (settings.Reset != ResetKind.Active)
        {
            return plan.Routines.Sum(routine => plan.ExpectedShots(routine, freshness)) * settings.ShotWaitUs * 1e-6;
        }

        DeviceParameters belief = freshness.State.Device;
        double safeSeconds = Period(() => ResetProbe.Compile([ResetProbe.Qubit], belief, settings)) ?? (settings.ShotWaitUs * 1e-6);
        Lazy<double> resetSeconds = new(() => Period(() => ResetProbe.CompileLoaded([ResetProbe.Qubit], belief, settings)) ?? safeSeconds);
        HashSet<string> held = [];
        double seconds = 0;
        foreach (Routine routine in plan.Routines)
        {
            Pacing pacing = plan.IsDue(routine, freshness)
                ? Pacing.Of(routine, freshness.State, held.Contains)
                : Pacing.OfSpotCheck(routine, freshness.State);
            double qubitSeconds = Math.Min(pacing.QubitLifetimes * belief.Model.T1Us * 1e-6, safeSeconds);
            double oscillatorSeconds = pacing.Aim is null || routine.OscillatorShare == 0 ? safeSeconds : resetSeconds.Value;
            double share = pacing.Aim is null ? routine.OscillatorShare : Math.Ceiling(routine.OscillatorShare);
            seconds += plan.ExpectedShots(routine, freshness) * double.Lerp(qubitSeconds, oscillatorSeconds, share);
            held.Add(routine.Name);
        }

        return seconds;
    }

    /// <returns>Null if the belief allows no such pulses, which is for the job to mend or to report.</returns>
    private static double? Period(Func<PulseProgram> compile)
    {
        try
        {
            return compile().DurationSeconds(1);
        }
        catch (BadInputException)
        {
            return null;
        }
    }
}
