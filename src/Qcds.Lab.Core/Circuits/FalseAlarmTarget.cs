using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Estimation;

namespace Qcds.Lab.Core.Circuits;

/// <summary>
/// The share of class A that a protocol may call B. It holds no threshold, since volts change with each calibration of the readout:
/// the threshold follows from the calibration in force whenever the protocol is played.
/// </summary>
/// <param name="ExcitedA">Class A's mean probability of e under the noisy model; NaN if training stopped before it was computed.</param>
public sealed record FalseAlarmTarget(double Rate, double ExcitedA)
{
    public const double LeastRate = 1e-6;
    public const double MostRate = 0.99;

    public bool IsKnown => !double.IsNaN(ExcitedA);

    /// <summary>With the threshold that gives the rate, and the fidelities at that threshold.</summary>
    public DeviceParameters Applied(DeviceParameters calibration) =>
        IsKnown ? new ReadoutBlobs(calibration).Reading(Rate, ExcitedA) : calibration;

    /// <summary>Why the rate may not hold at this calibration; null if it should.</summary>
    /// <param name="source">Names the protocol.</param>
    public string? Doubt(string source, DeviceParameters calibration) =>
        !IsKnown
            ? $"{source} does not keep its false-alarm rate of {Rate}: its training stopped before it could predict class A, so its " +
              "shots are read at the calibrated threshold. Resume the training."
            : new ReadoutBlobs(calibration).AreInDoubt
                ? $"{source} may miss its false-alarm rate of {Rate}: the calibration does not say where the readout's blobs lie, so its " +
                  "threshold rests on those of the built-in device. Run qcds calibrate readout."
                : null;

    /// <summary>What to say of a labelled run that called clearly more of class A B than this allows; null otherwise.</summary>
    public string? Breach(AccuracyEstimate? estimate)
    {
        const double Errors = 3, Slack = 0.005;
        return estimate is not null && estimate.PA > Rate + Slack + (Errors * estimate.PAError)
            ? $"The false-alarm rate is {estimate.PA:F3} ± {estimate.PAError:F3}, above the {Rate} that the protocol was trained for. " +
              "Either class A differs from the training's, or the calibration no longer fits: run qcds calibrate check."
            : null;
    }
}
