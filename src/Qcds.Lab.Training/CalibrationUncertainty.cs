using Qcds.Lab.Core;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Training;

/// <summary>One standard deviation for each of the parameters whose errors change what the pulses do.</summary>
/// <param name="Errors">By the config's keys and in their units. A key that is left out has no error.</param>
/// <param name="FromJointFit">
/// The Ramsey fringes fix χs² far better than χ, so in their fit most of the error of s is just that of χ, halved and opposite.
/// That is assumed where the calibration holds no correlation of the two.
/// </param>
public sealed record CalibrationUncertainty(IReadOnlyDictionary<string, double> Errors, bool FromJointFit = false)
{
    private const string CrossKerr = "cross_kerr_hz";
    private const string Scale = "displacement_scale";
    private const double LargestShare = 0.2;

    /// <summary>
    /// With the largest error that each may have, where that is not a share of its value. Gates hardly feel the last four, at the errors
    /// that a calibration leaves.
    /// </summary>
    private static readonly (string Key, double? Largest, bool ShapedOnly)[] Parameters =
    [
        (CrossKerr, null, false),
        (Scale, null, false),
        ("pi_amplitude", null, false),
        ("qubit_frequency_hz", 1e6, false),
        ("second_order_cross_kerr_hz", 50, true),
        ("oscillator_kerr_hz", 50, true),
        ("oscillator_delay_ns", 10, true),
        ("oscillator_frequency_hz", 1e5, true),
    ];

    /// <summary>
    /// For each parameter, the bits of a corner's number whose parity gives its sign. Any two differ, so the signs are uncorrelated, and
    /// each has an odd number of bits, so opposite corners have opposite signs. It is a fractional factorial design.
    /// </summary>
    private static readonly uint[] SignBits = [1, 2, 4, 8, 7, 11, 13, 14];

    /// <summary>Between pairs of errors, each under its two keys in alphabetical order with a comma between them.</summary>
    public IReadOnlyDictionary<string, double> Correlations { get; init; } = new Dictionary<string, double>();

    /// <param name="measured">The errors of a stored calibration.</param>
    /// <returns>Null if none of them matters.</returns>
    public static CalibrationUncertainty? IfMeasured(IReadOnlyDictionary<string, double> measured, bool shaped) =>
        measured.Where(error => Keys(shaped).Contains(error.Key)).ToDictionary() is { Count: > 0 } errors
            ? new CalibrationUncertainty(errors, FromJointFit: true)
            : null;

    /// <inheritdoc cref="IfMeasured"/>
    public static CalibrationUncertainty OfCalibration(IReadOnlyDictionary<string, double> measured, bool shaped = false) =>
        IfMeasured(measured, shaped) ?? throw new BadInputException(
            "robust",
            "the calibration in force has no measured errors. " +
            "Run qcds calibrate all, or give them, as in --uncertainty cross_kerr_hz=300.");

    /// <summary>
    /// Sixteen corners at ± one error, which have the mean and the covariance of the Gaussian. Neighbours are opposite
    /// corners, so that a pair of them cancels the first order.
    /// </summary>
    public IReadOnlyList<DeviceModel> Corners(DeviceParameters calibration, bool shaped = false)
    {
        Dictionary<string, double> values = DeviceKey.ToValues(calibration);
        foreach ((string key, double error) in Errors)
        {
            if (!Keys(shaped).Contains(key))
            {
                throw new BadInputException("uncertainty", $"{Require.Quote(key)} is not one of {string.Join(", ", Keys(shaped))}.");
            }

            Require.InRange(
                error, 0, Parameters.First(each => each.Key == key).Largest ?? LargestShare * values[key], $"uncertainty.{key}");
        }

        double Error(string key) => Errors.GetValueOrDefault(key);
        double[,] factor =
            CholeskyFactor(Math.Min(values[Scale] * Error(CrossKerr) / values[CrossKerr] / 2 / Math.Max(Error(Scale), 1e-300), 1));
        DeviceModel Corner(uint bits)
        {
            int Sign(int parameter) => uint.PopCount(bits & SignBits[parameter]) % 2 == 0 ? 1 : -1;
            Dictionary<string, double> moved = new(values);
            foreach ((int index, (string key, _, _)) in Parameters.Index())
            {
                moved[key] += Error(key) * Enumerable.Range(0, index + 1).Sum(source => factor[index, source] * Sign(source));
            }

            return DeviceKey.FromValues(moved).Model;
        }

        return [.. Enumerable.Range(0, 8).SelectMany(bits => (DeviceModel[])[Corner((uint)bits), Corner(~(uint)bits)])];
    }

    private static IEnumerable<string> Keys(bool shaped) => Parameters.Where(each => shaped || !each.ShapedOnly).Select(each => each.Key);

    /// <summary>
    /// L with L Lᵀ the matrix of correlations. MathNet's refuses a singular one, as comes of two values that are fully correlated, or of
    /// pairs that come from different fits.
    /// </summary>
    /// <param name="scaleFromCrossKerr">The share of the error of s that follows from that of χ, where no correlation was stored.</param>
    private double[,] CholeskyFactor(double scaleFromCrossKerr)
    {
        double Between(string first, string second) =>
            Correlations.TryGetValue(string.Join(',', new[] { first, second }.Order(StringComparer.Ordinal)), out double stored) ? stored
            : FromJointFit && (first, second) == (Scale, CrossKerr) ? -scaleFromCrossKerr
            : 0;
        double[,] factor = new double[Parameters.Length, Parameters.Length];
        for (int row = 0; row < Parameters.Length; row++)
        {
            double left = 1;
            for (int column = 0; column < row; column++)
            {
                double shared = Between(Parameters[row].Key, Parameters[column].Key)
                    - Enumerable.Range(0, column).Sum(source => factor[row, source] * factor[column, source]);
                factor[row, column] =
                    factor[column, column] < 1e-6 ? 0 : Math.Clamp(shared / factor[column, column], -Math.Sqrt(left), Math.Sqrt(left));
                left = Math.Max(left - (factor[row, column] * factor[row, column]), 0);
            }

            factor[row, row] = Math.Sqrt(left);
        }

        return factor;
    }
}
