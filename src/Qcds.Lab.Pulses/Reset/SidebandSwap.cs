using System.Numerics;
using Qcds.Lab.Core.Circuits;
using Qcds.Lab.Core.Devices;
using Qcds.Lab.Pulses.Compilation;

namespace Qcds.Lab.Pulses.Reset;

/// <summary>
/// Pulses that move a photon into the qubit. The qubit is turned onto the equator and held there by a drive Ω along its own axis, while
/// the oscillator is displaced by c(t) = r exp(−iΩt). The coupling λσz (c* a + c a†) then turns |n, g⟩ into |n − 1, e⟩ by the angle
/// θ√n, with θ = ∫λ|c| dt, and leaves |0, g⟩ alone. docs/reset.md has the derivation.
/// </summary>
/// <param name="Radians">θ.</param>
internal sealed record SidebandSwap(PulseSequence Pulses, double Radians)
{
    /// <summary>That of an ECD's pushes on the paper's device, which is as far as calibration follows the Kerr terms.</summary>
    private const double LargestRadius = 21.3;

    private const double FastestRadiansPerSecond = Math.Tau * 3e6;
    private const double ShareOfFullScale = 0.9;

    /// <summary>The photons may shift the qubit by this many Ω. An error of a few percent in that then hardly tilts its axis.</summary>
    private const double LargestShiftInRates = 2;

    /// <summary>
    /// The phase Ωt that |c| takes to rise, as a raised cosine. The spectrum of that ramp vanishes at 2Ω, where the term that would
    /// turn |0, g⟩ into |1, e⟩ lies.
    /// </summary>
    private const double RampRadians = 1.5 * Math.PI;

    /// <summary>About 7 µs. The qubit's decay in a longer swap would add more photons than it takes away.</summary>
    private const int MostTurns = 20;

    private const int RadiusSteps = 64;
    private const int RampNodes = 64;

    /// <summary>10 ns at each end of the locking drive.</summary>
    private const double LockEdgeSamples = 24;

    /// <summary>
    /// The phase Ωt of the shortest flat top at which a compressing amplifier still brings the oscillator back: the drive's cube then has
    /// no area. Each whole turn more has the same property.
    /// </summary>
    private static readonly double ShortestFlatRadians = FlatRadiansWithoutCubicArea();

    public double Seconds => Pulses.LengthSamples * SampleClock.PeriodSeconds;

    /// <summary>The shortest swap by at least this angle, or the largest one that is within reach.</summary>
    public static SidebandSwap Of(double radians, DeviceModel model, GateSet gates)
    {
        double push = ShareOfFullScale * model.FullScalePushPerSecond * model.OscillatorMixer.ReachableAmplitude;
        double rabi = ShareOfFullScale * model.FullScaleRabiRadiansPerSecond * model.QubitMixer.ReachableAmplitude;
        double largestRadius = Math.Min(LargestRadius, gates.ReachableAlpha);
        double rate = Math.Min(FastestRadiansPerSecond, Math.Min(push / largestRadius, rabi));
        Circle[] circles =
        [
            .. from turns in Enumerable.Range(0, MostTurns + 1)
               from step in Enumerable.Range(1, RadiusSteps)
               let radius = largestRadius * step / RadiusSteps
               where step == 1 || Math.Abs(model.Levels.Splitting.At(radius * radius)) <= LargestShiftInRates * rate
               select new Circle(radius, rate, ShortestFlatRadians + (turns * Math.Tau)),
        ];
        double AngleOf(Circle circle) => circle.SwapRadians(model.Levels.Splitting);
        Circle chosen = Array.Find(circles, circle => AngleOf(circle) >= radians) ?? circles.MaxBy(AngleOf)!;
        return new SidebandSwap(Draw(chosen, model, gates), AngleOf(chosen));
    }

    private static PulseSequence Draw(Circle circle, DeviceModel model, GateSet gates)
    {
        const double Period = SampleClock.PeriodSeconds;
        int length = (int)Math.Ceiling(circle.Seconds / Period);
        (Complex[] locking, Complex[] push) = (new Complex[length], new Complex[length]);
        (EnergyLevels levels, double damping) = (model.Levels, 0.5e6 / model.OscillatorT1Us);
        double qubitRadians = 0;
        for (int sample = 0; sample < length; sample++)
        {
            double seconds = (sample + 0.5 - (length / 2.0)) * Period;
            Complex field = circle.At(seconds);
            double photons = field.Magnitude * field.Magnitude;
            Complex velocity = (circle.At(seconds + (Period / 2)) - circle.At(seconds - (Period / 2))) / Period;
            push[sample] = (velocity + (new Complex(damping, levels.Mean.CoherentRadiansPerSecond(photons)) * field))
                / model.FullScalePushPerSecond;

            // The drive's phase follows the qubit, which the photons and the drive itself shift.
            double rabi = circle.RadiansPerSecond * RaisedCosine(Math.Min(sample + 0.5, length - sample - 0.5) / LockEdgeSamples);
            double halfStep = (levels.Splitting.At(photons) + (levels.Splitting.Kerr * photons) - (model.DriveShiftSeconds * rabi * rabi))
                * Period / 2;
            locking[sample] = Complex.FromPolarCoordinates(rabi / model.FullScaleRabiRadiansPerSecond, qubitRadians + halfStep);
            qubitRadians += 2 * halfStep;
        }

        Pulse QuarterTurn(double phi) => gates.Rotation(new Rotation(Math.PI / 2, phi), "pulses.reset");
        PulseSequence pulses = new PulseSequence().Play(QuarterTurn(Math.PI / 2));
        return pulses
            .PlayAt(pulses.LengthSamples, new Pulse(Drive.Oscillator, [.. push], 1))
            .PlayAt(pulses.LengthSamples - length, new Pulse(Drive.Qubit, [.. locking], 1))
            .Play(QuarterTurn(qubitRadians - (Math.PI / 2)));
    }

    private static double RaisedCosine(double share) => (1 - Math.Cos(Math.PI * Math.Clamp(share, 0, 1))) / 2;

    /// <summary>
    /// The path is symmetric, so the area of |u|² u is twice the imaginary part of that over its second half. In units of r³Ω², that is
    /// (1 + J) exp(−iF/2) − 1 for a flat top F, where J is the falling ramp's own area.
    /// </summary>
    private static double FlatRadiansWithoutCubicArea()
    {
        const double Step = RampRadians / RampNodes;
        static Complex Falling(double radians) => Complex.FromPolarCoordinates(RaisedCosine(1 - (radians / RampRadians)), -radians);
        Complex ramp = Enumerable.Range(0, RampNodes)
            .Select(node => (Falling((node + 1) * Step) - Falling(node * Step)) / Step)
            .Aggregate(Complex.Zero, (area, velocity) => area + (velocity * velocity.Magnitude * velocity.Magnitude * Step));
        return ((2 * (1 + ramp).Phase) + (2 * Math.Tau)) % Math.Tau;
    }

    /// <summary>The path c(t), with its middle at t = 0.</summary>
    private sealed record Circle(double Radius, double RadiansPerSecond, double FlatRadians)
    {
        public double Seconds => (FlatRadians + (2 * RampRadians)) / RadiansPerSecond;

        public Complex At(double seconds) => Complex.FromPolarCoordinates(
            Radius * RaisedCosine(1 - (((Math.Abs(seconds) * RadiansPerSecond) - (FlatRadians / 2)) / RampRadians)),
            -RadiansPerSecond * seconds);

        /// <summary>λ|c| has a term in |c| and one in |c|³, whose means over a ramp are 1/2 and 5/16.</summary>
        public double SwapRadians(PhotonEnergy splitting) => Math.Abs(
            (splitting.PerPhoton / 2 * Radius * (FlatRadians + RampRadians))
            + (splitting.Kerr * Math.Pow(Radius, 3) * (FlatRadians + (RampRadians * 5 / 8)))) / RadiansPerSecond;
    }
}
