using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Core.Estimation;

/// <summary>
/// What the readout would give at another threshold. Along the direction from g to e the shots lie in two Gaussian blobs of one width.
/// Whatever of each readout error their overlap does not explain comes from shots that land in the other blob.
/// </summary>
internal sealed class ReadoutBlobs
{
    /// <summary>That of the built-in device, whose blobs overlap by half of the smaller readout error.</summary>
    private const double UsualSeparationVolts = 0.02;

    /// <summary>No shot lies this many widths from its blob.</summary>
    private const double FarthestWidths = 8;

    private readonly DeviceParameters _calibration;
    private readonly double _midpointVolts;
    private readonly double _separationVolts;
    private readonly double _widthVolts;

    /// <summary>The share of the shots of g, and of e, that lands in the blob of e.</summary>
    private readonly (double OfG, double OfE) _inUpperBlob;

    public ReadoutBlobs(DeviceParameters calibration)
    {
        (_calibration, DeviceModel model) = (calibration, calibration.Model);
        double overlap = Math.Clamp((1 - Math.Max(model.ReadoutFidelityG, model.ReadoutFidelityE)) / 2, 1e-15, 0.25);
        (double, double, double)? measured = Measured(calibration);
        (_midpointVolts, _separationVolts, _widthVolts) = measured
            ?? (model.ReadoutThresholdVolts, UsualSeparationVolts, UsualSeparationVolts / 2 / Normal.InvCDF(0, 1, 1 - overlap));
        AreInDoubt = measured is null && (model.ReadoutThresholdVolts != 0 || model.ReadoutAngleRadians != 0);

        (double lower, double upper) = Beyond(model.ReadoutThresholdVolts);
        double InUpperBlob(double ones) => Math.Clamp((ones - lower) / (upper - lower), 0, 1);
        _inUpperBlob = (InUpperBlob(1 - model.ReadoutFidelityG), InUpperBlob(model.ReadoutFidelityE));
    }

    /// <summary>The blobs were not measured, and the readout is not the built-in one, whose blobs stand in for them.</summary>
    public bool AreInDoubt { get; }

    /// <summary>
    /// The calibration with the threshold at which a qubit that is in e with this probability reads 1 in this share of its shots, and
    /// with the fidelities at that threshold.
    /// </summary>
    public DeviceParameters Reading(double shareOfOnes, double excitedProbability)
    {
        double reach = (_separationVolts / 2) + (FarthestWidths * _widthVolts);
        double Excess(double widths) => At(_midpointVolts + (widths * _widthVolts)).ProbabilityOfOne(excitedProbability) - shareOfOnes;
        double threshold = _midpointVolts + (_widthVolts * Brent.FindRoot(Excess, -reach / _widthVolts, reach / _widthVolts, 1e-9, 200));
        return (_calibration with { Model = At(threshold) }).WithLines(lines => lines with
        {
            ReadoutMidpointVolts = _midpointVolts,
            ReadoutSeparationVolts = _separationVolts,
            ReadoutBlobWidthVolts = _widthVolts,
        });
    }

    /// <summary>Blobs that do not lie on either side of the threshold are left over from another readout.</summary>
    private static (double, double, double)? Measured(DeviceParameters calibration) =>
        calibration.Controls.Lines is
        { ReadoutMidpointVolts: { } midpoint, ReadoutSeparationVolts: { } separation, ReadoutBlobWidthVolts: { } width }
        && Math.Abs(calibration.Model.ReadoutThresholdVolts - midpoint) < separation / 2
            ? (midpoint, separation, width)
            : null;

    /// <summary>The share of each blob that lies beyond a threshold.</summary>
    private (double Lower, double Upper) Beyond(double thresholdVolts) => (
        Normal.CDF(thresholdVolts, _widthVolts, _midpointVolts - (_separationVolts / 2)),
        Normal.CDF(thresholdVolts, _widthVolts, _midpointVolts + (_separationVolts / 2)));

    private DeviceModel At(double thresholdVolts)
    {
        (double lower, double upper) = Beyond(thresholdVolts);
        return _calibration.Model with
        {
            ReadoutThresholdVolts = thresholdVolts,
            ReadoutFidelityG = 1 - double.Lerp(lower, upper, _inUpperBlob.OfG),
            ReadoutFidelityE = double.Lerp(lower, upper, _inUpperBlob.OfE),
        };
    }
}
