using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Gradients;
using Qcds.Lab.Training.Search;

namespace Qcds.Lab.Training.Tuning;

/// <summary>A mix of the knobs along which the contrast, accuracy − ½, falls as exp(−Curvature x²/2) from its peak.</summary>
/// <param name="Knobs">A unit vector. It and x are counted in typical misses.</param>
public sealed record PrincipalDirection(double[] Knobs, double Curvature)
{
    /// <summary>No probe or step goes further, however flat the direction, since the knobs are small corrections.</summary>
    internal const double FarthestMisses = 4;

    /// <summary>The distance of this many widths of the peak.</summary>
    internal double Widths(double widths) => Math.Min(widths / Math.Sqrt(Curvature), FarthestMisses);

    /// <summary>Where the peak lies, from ln(contrast at +probe / contrast at −probe). For a Gaussian it is exact.</summary>
    internal double PeakFrom(double logRatio, double probe) => logRatio / (2 * probe * Curvature);

    internal double[] From(double[] setting, double distance) => [.. setting.Zip(Knobs, (start, share) => start + (distance * share))];
}

/// <summary>
/// The shape of the accuracy's peak in the knobs, from the believed model. A miss moves the peak and hardly changes its shape, so the
/// device has to be asked only where the peak is.
/// </summary>
public sealed class Curvature
{
    private const int CoresetPoints = 128;
    private const int MostDirections = 6;

    /// <summary>In typical misses. A smaller step would show the solver's own error, and a larger one the fourth derivative.</summary>
    private const double Step = 0.25;

    /// <summary>Along a flatter direction, two typical misses cost under 0.003 of accuracy.</summary>
    private const double LeastCurvature = 0.004;

    /// <summary>Below this the model sees no peak to take the shape of.</summary>
    private const double LeastContrast = 0.01;

    /// <summary>A protocol that could gain a larger share of its contrast is on a flank, where the peak has another curvature.</summary>
    private const double MostGainAtThePeak = 0.05;

    private const int MostClimbs = 2;

    private readonly Func<double[], double> _contrast;

    private Curvature(Func<double[], double> contrast) => _contrast = contrast;

    /// <summary>The directions that matter, the most curved first. It takes about a hundred evaluations of the model.</summary>
    public static PrincipalDirection[] Of(Circuit circuit, Dataset dataset, DeviceParameters calibration, CancellationToken cancellation)
    {
        WeightedPoint[] coreset = Coreset.Of(WeightedPoint.Of(dataset), CoresetPoints, CoresetPoints);
        Func<double[], double> accuracy = BelievedAccuracy.Of(circuit, coreset, calibration, cancellation);
        return Of(setting => accuracy(setting) - 0.5, Knobs.Of(circuit).Count);
    }

    internal static PrincipalDirection[] Of(Func<double[], double> contrast, int knobs)
    {
        Curvature model = new(contrast);
        double[] setting = new double[knobs];
        for (int climb = 0; contrast(setting) is >= LeastContrast and var height; climb++)
        {
            // A protocol that was tuned before, or trained for another calibration, is not at the model's peak.
            (PrincipalDirection[] directions, double gain) = model.Around(setting, Math.Log(height));
            if (gain <= MostGainAtThePeak || climb == MostClimbs)
            {
                return directions;
            }

            setting = model.Climbed(model.Climbed(setting, directions), directions);
        }

        return [];
    }

    private double LogContrast(double[] setting) => Math.Log(Math.Max(_contrast(setting), LeastContrast / 10));

    /// <returns>The principal directions, and the share of contrast that steps along them should gain.</returns>
    private (PrincipalDirection[] Directions, double Gain) Around(double[] setting, double centre)
    {
        Evd<double> principal = NegatedHessian(setting, centre).Evd(Symmetricity.Symmetric);
        List<PrincipalDirection> directions = [];
        double gain = 0;
        foreach ((int index, double value) in principal.EigenValues.Select(value => Math.Abs(value.Real)).Index()
            .OrderByDescending(each => each.Item).Take(MostDirections).Where(each => each.Item >= LeastCurvature / 2))
        {
            // The curvature is taken again as far out as the device will be probed.
            PrincipalDirection rough = new(principal.EigenVectors.Column(index).ToArray(), value);
            double probe = rough.Widths(Tuner.ProbeWidths);
            (double above, double below) = (LogContrast(rough.From(setting, probe)), LogContrast(rough.From(setting, -probe)));
            PrincipalDirection direction = rough with { Curvature = Math.Abs((2 * centre) - above - below) / (probe * probe) };
            if (direction.Curvature >= LeastCurvature)
            {
                directions.Add(direction);
                double step = Math.Min(Math.Abs(direction.PeakFrom(above - below, probe)), direction.Widths(1));
                gain += Math.Abs(above - below) / (4 * probe) * step;
            }
        }

        return ([.. directions], gain);
    }

    private double[] Climbed(double[] setting, PrincipalDirection[] directions) => directions.Aggregate(setting, (reached, direction) =>
    {
        double probe = direction.Widths(Tuner.ProbeWidths);
        double peak = direction.PeakFrom(LogContrast(direction.From(reached, probe)) - LogContrast(direction.From(reached, -probe)), probe);
        return direction.From(reached, Math.Clamp(peak, -direction.Widths(1), direction.Widths(1)));
    });

    /// <summary>Of the contrast's logarithm, by central differences along each knob and each pair of knobs.</summary>
    private Matrix<double> NegatedHessian(double[] setting, double centre)
    {
        double Along(params int[] knobs)
        {
            double At(double step) => LogContrast([.. setting.Select((start, knob) => knobs.Contains(knob) ? start + step : start)]);
            return ((2 * centre) - At(Step) - At(-Step)) / (Step * Step);
        }

        Matrix<double> hessian = Matrix<double>.Build.DenseOfDiagonalArray([.. setting.Select((_, knob) => Along(knob))]);
        for (int row = 0; row < setting.Length; row++)
        {
            for (int column = 0; column < row; column++)
            {
                hessian[row, column] = hessian[column, row] = (Along(row, column) - hessian[row, row] - hessian[column, column]) / 2;
            }
        }

        return hessian;
    }
}
