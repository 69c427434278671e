using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Datasets;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Physics.Gradients;

namespace Qcds.Lab.Training.Search;

/// <summary>A protocol's probability of e at some points, of which each class weighs ½.</summary>
internal sealed record ClassResponse(WeightedPoint[] Points, double[] Excited)
{
    public double Mean(ClassLabel label) => Math.Clamp(Average(label, excited => excited), 0, 1);

    /// <summary>The standard deviation over the class.</summary>
    public double Spread(ClassLabel label)
    {
        double mean = Mean(label);
        return Math.Sqrt(Average(label, excited => Math.Pow(excited - mean, 2)));
    }

    /// <param name="ofOne">From the probability of e to that of the answer B.</param>
    public double Accuracy(Func<double, double> ofOne) =>
        Points.Zip(Excited, (point, excited) => double.Lerp(point.WeightOfG, point.WeightOfE, ofOne(excited))).Sum();

    /// <summary>Class B's fraction of ones at the threshold that gives class A this one.</summary>
    public double Detections(double rate, DeviceParameters calibration) =>
        new FalseAlarmTarget(rate, Mean(ClassLabel.A)).Applied(calibration).Model.ProbabilityOfOne(Mean(ClassLabel.B));

    private double Average(ClassLabel label, Func<double, double> of) =>
        2 * Points.Zip(Excited, (point, excited) => (label == ClassLabel.A ? point.WeightOfG : point.WeightOfE) * of(excited)).Sum();
}
