using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Training;

/// <summary>One standard deviation for each of the parameters whose errors change what the pulses do.</summary>
/// <param name="Errors">By the config's keys and in their units. A key that is left out has no error.</param>
/// <param name="FromJointFit">
/// The Ramsey fringes fix χs² far better than χ, so in their fit most of the error of s is just that of χ, halved and opposite.
/// Otherwise all errors are independent.
/// </param>
public sealed record CalibrationUncertainty(IReadOnlyDictionary<string, double> Errors, bool FromJointFit = false)
{
    private const string CrossKerr = "cross_kerr_hz";
    private const string Scale = "displacement_scale";
    private const string PiAmplitude = "pi_amplitude";
    private const string Frequency = "qubit_frequency_hz";
    private const double LargestShare = 0.2;
    private const double LargestDetuningHz = 1e6;

    private static readonly string[] Keys = [CrossKerr, Scale, PiAmplitude, Frequency];

    /// <param name="measured">The errors of a stored calibration.</param>
    public static CalibrationUncertainty OfCalibration(IReadOnlyDictionary<string, double> measured) => Keys.Any(measured.ContainsKey)
        ? new CalibrationUncertainty(measured.Where(error => Keys.Contains(error.Key)).ToDictionary(), FromJointFit: true)
        : throw new BadInputException(
            "robust",
            "the calibration in force has no measured errors. " +
            "Run qcds calibrate all, or give them, as in --uncertainty cross_kerr_hz=300.");

    /// <summary>
    /// The sixteen corners at ± one error, which have the mean and the covariance of the Gaussian. Neighbours are opposite
    /// corners, so that a pair of them cancels the first order.
    /// </summary>
    public IReadOnlyList<DeviceModel> Corners(DeviceParameters calibration)
    {
        Dictionary<string, double> values = DeviceKey.ToValues(calibration);
        foreach ((string key, double error) in Errors)
        {
            if (!Keys.Contains(key))
            {
                throw new BadInputException("uncertainty", $"{Require.Quote(key)} is not one of {string.Join(", ", Keys)}.");
            }

            Require.InRange(error, 0, key == Frequency ? LargestDetuningHz : LargestShare * values[key], $"uncertainty.{key}");
        }

        double Error(string key) => Errors.GetValueOrDefault(key);
        double scaleWithCrossKerr = FromJointFit ? Math.Min(Error(Scale), values[Scale] * Error(CrossKerr) / values[CrossKerr] / 2) : 0;
        double scaleAlone = Math.Sqrt((Error(Scale) * Error(Scale)) - (scaleWithCrossKerr * scaleWithCrossKerr));
        DeviceModel Corner(int bits)
        {
            int Sign(int bit) => ((bits >> bit) & 1) == 0 ? 1 : -1;
            return calibration.Model with
            {
                CrossKerrHz = values[CrossKerr] + (Sign(0) * Error(CrossKerr)),
                DisplacementScale = values[Scale] - (Sign(0) * scaleWithCrossKerr) + (Sign(1) * scaleAlone),
                PiAmplitude = values[PiAmplitude] + (Sign(2) * Error(PiAmplitude)),
                QubitFrequencyHz = values[Frequency] + (Sign(3) * Error(Frequency)),
            };
        }

        return [.. Enumerable.Range(0, 8).SelectMany(bits => (DeviceModel[])[Corner(bits), Corner(~bits)])];
    }
}
