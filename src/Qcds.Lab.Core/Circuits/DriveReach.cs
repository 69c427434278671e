using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Qcds.Lab.Core.Devices;

namespace Qcds.Lab.Core.Circuits;

/// <summary>How far shaped drives go, in the terms of <see cref="DriveLimits"/>. None of it depends on a calibration.</summary>
/// <param name="Displacement">The largest |∫u dt|.</param>
/// <param name="FinalDisplacement">|∫u dt| at the readout.</param>
/// <param name="BandwidthHz">Plus and minus this holds 99% of the energy of each drive.</param>
public sealed record DriveReach(double Displacement, double FinalDisplacement, double RabiOverPiPulse, double BandwidthHz)
{
    /// <summary>A fifth of the vacuum's width, which leaves a hundredth of a photon.</summary>
    public const double MostFinalDisplacement = 0.1;

    private const double EnergyInBand = 0.99;

    public static DriveReach Of(ShapedDrives drives)
    {
        Complex[] path = drives.Displacements();
        double peakRabi = drives.Before.RabiRadiansPerNs.Concat(drives.After.RabiRadiansPerNs).Max(rabi => rabi.Magnitude);
        return new DriveReach(
            path.Max(place => place.Magnitude),
            path[^1].Magnitude,
            peakRabi * 1e9 * DeviceModel.ReferenceAreaSeconds / Math.PI,
            Math.Max(BandwidthOf(drives, half => half.RabiRadiansPerNs), BandwidthOf(drives, half => half.PushPerNs)));
    }

    /// <summary>
    /// Each limit that these drives break, in words. The share of full scale is not among them: it is room that training leaves for
    /// later calibrations, and the compiler refuses what passes full scale itself.
    /// </summary>
    public IEnumerable<string> Breaches(DriveLimits limits)
    {
        (string What, double Value, double Limit, string Unit)[] checks =
        [
            ("the control displacement reaches", Displacement, limits.Displacement, ""),
            ("the control displacement ends at", FinalDisplacement, MostFinalDisplacement, ""),
            ("the qubit's drive reaches", RabiOverPiPulse, limits.RabiOverPiPulse, " times the π pulse's peak"),
            ("99% of a drive's energy needs ±", BandwidthHz / 1e6, limits.BandwidthHz / 1e6, " MHz"),
        ];
        return checks.Where(check => check.Value > check.Limit * (1 + 1e-9))
            .Select(check => $"{check.What} {check.Value:G5}{check.Unit}, and the limit is {check.Limit:G5}");
    }

    /// <summary>These limits, with each one that the drives pass raised to a round number that covers them.</summary>
    public DriveLimits Widen(DriveLimits limits)
    {
        static double Covering(double limit, double reach, double perUnit) =>
            reach <= limit ? limit : Math.Ceiling(reach * perUnit) / perUnit;
        return limits with
        {
            Displacement = Covering(limits.Displacement, Displacement, 100),
            RabiOverPiPulse = Covering(limits.RabiOverPiPulse, RabiOverPiPulse, 100),
            BandwidthHz = BandwidthHz <= limits.BandwidthHz ? limits.BandwidthHz : Math.Ceiling(BandwidthHz / 1e6) * 1e6,
        };
    }

    /// <summary>The halves' energy spectra add, since their interference is only a fine ripple.</summary>
    private static double BandwidthOf(ShapedDrives drives, Func<DrivePair, IReadOnlyList<Complex>> drive)
    {
        const double NodeRateHz = 1e9 / DrivePair.NodeNs;
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(4096, drive(drives.Before).Count + drive(drives.After).Count));
        double[] energy = new double[(size / 2) + 1];
        foreach (DrivePair half in (DrivePair[])[drives.Before, drives.After])
        {
            Complex[] spectrum = [.. drive(half), .. new Complex[size - drive(half).Count]];
            Fourier.Forward(spectrum);
            for (int bin = 0; bin < size; bin++)
            {
                // Straight lines between the nodes are a convolution with a triangle, whose spectrum is sinc².
                int distance = Math.Min(bin, size - bin);
                double triangle = Math.Pow(MathNet.Numerics.Trig.Sinc((double)distance / size), 2);
                energy[distance] += Math.Pow(spectrum[bin].Magnitude * triangle, 2);
            }
        }

        double missing = EnergyInBand * energy.Sum();
        return energy.TakeWhile(share => (missing -= share) > 0).Count() * NodeRateHz / size;
    }
}
