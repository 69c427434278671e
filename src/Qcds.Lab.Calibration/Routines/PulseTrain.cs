using Qcds.Lab.Calibration.Fitting;

namespace Qcds.Lab.Calibration.Routines;

/// <summary>A point of a scan that repeats a pulse, so that a small error in its <paramref name="Setting"/> adds up.</summary>
internal readonly record struct PulseTrain(int Repeats, double Setting)
{
    /// <summary>The loss of contrast for each repeat. It has a prior, since one length of train cannot tell it from the contrast.</summary>
    public static FitParameter Decay => new(0.005, 0.05, HasPrior: true);

    /// <summary>Pe after the qubit has turned by <paramref name="radiansPerRepeat"/> in each repeat.</summary>
    public double Excited(double radiansPerRepeat, double decayPerRepeat) =>
        (1 - (Math.Exp(-decayPerRepeat * Repeats) * Math.Cos(Repeats * radiansPerRepeat))) / 2;
}
