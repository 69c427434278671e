using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Core.Estimation;

/// <summary>Turns a shot into an outcome: 1 if it lies beyond the threshold along the direction from g to e.</summary>
public sealed class Discriminator(double angleRadians, double thresholdVolts)
{
    private readonly (double Sin, double Cos) _direction = Math.SinCos(angleRadians);

    public double AngleRadians => angleRadians;

    public double ThresholdVolts => thresholdVolts;

    public static Discriminator Of(DeviceParameters calibration) =>
        new(calibration.Model.ReadoutAngleRadians, calibration.Model.ReadoutThresholdVolts);

    /// <summary>In volts, from g towards e.</summary>
    public double Along(IqShot shot) => (shot.I * _direction.Cos) + (shot.Q * _direction.Sin);

    public bool IsOne(IqShot shot) => Along(shot) > thresholdVolts;

    public int CountOnes(ReadOnlySpan<IqShot> shots)
    {
        int ones = 0;
        foreach (IqShot shot in shots)
        {
            ones += IsOne(shot) ? 1 : 0;
        }

        return ones;
    }
}
