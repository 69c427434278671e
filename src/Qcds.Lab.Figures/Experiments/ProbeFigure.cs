using System.Numerics;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Physics.Probe;

namespace Qcds.Lab.Figures.Experiments;

/// <summary>The probe is entangled with the qubit, so it takes four Wigner functions: those of ⟨g|ρ|g⟩, ⟨e|ρ|e⟩ and ⟨e|ρ|g⟩.</summary>
public static class ProbeFigure
{
    public static Figure Of(ProbeState probe, CancellationToken cancellation)
    {
        int highest = Math.Max(probe.HighestPhotonNumber(tail: 1e-3), 3);
        double radius = Math.Sqrt(highest) + 0.7;

        // A cat that fills the plane has fringes π / (2 radius) apart, and each needs about four cells.
        int steps = (int)Math.Clamp(2.6 * radius * radius, 70, 200);
        Complex[,] Of(Complex[] ket, Complex[] bra) => Wigner.Of(ket, bra, radius, steps, cancellation);
        Complex[,] coherence = Of(probe.E, probe.G);
        (string Title, double[,] Values)[] parts =
        [
            ("W gg", Part(Of(probe.G, probe.G), value => value.Real)),
            ("W ee", Part(Of(probe.E, probe.E), value => value.Real)),
            ("Re W ge", Part(coherence, value => value.Real)),
            ("Im W ge", Part(coherence, value => value.Imaginary)),
        ];
        double peak = parts.Max(part => part.Values.Cast<double>().Max(Math.Abs));
        double edge = radius * (steps + 0.5) / steps;
        ColorScale scale = new("W (1/photon)", -peak, peak, ColorMap.Diverging);
        IEnumerable<Panel> planes = parts.Select((part, index) =>
        {
            HeatMap map = new(part.Values, (-edge, edge), (-edge, edge), index == parts.Length - 1 ? scale : scale with { Label = "" });
            return OutcomeFigures.Plane(edge, map) with { Title = part.Title };
        });

        double[] photons = [.. Enumerable.Range(0, Math.Min(highest + 4, probe.G.Length)).Select(n => (double)n)];
        Panel distribution = new(
            new Axis("photon number") { Scale = AxisScale.Count },
            new Axis("probability") { Min = 0 },
            new Bars(photons, probe.PhotonDistribution()[..photons.Length]) { Ink = Ink.Vermilion, Label = "with the qubit in e" },
            new Bars(photons, [.. probe.G.Take(photons.Length).Select(g => g.Magnitude * g.Magnitude)]) { Label = "with the qubit in g" },
            new Rule(probe.MeanPhotons, IsVertical: true) { Ink = Ink.Black, Label = $"mean, {probe.MeanPhotons:F2} photons" })
        { Height = 170 };
        string title = "The probe state just before sensing" +
            (probe.Centre.Magnitude < 0.1 ? "" : $", about the displacement of {probe.Centre.Magnitude:0.0#} that the drives leave");
        return new Figure(title, [.. planes, distribution]) { Columns = 4, LastPanelIsWide = true };
    }

    private static double[,] Part(Complex[,] values, Func<Complex, double> part)
    {
        double[,] parts = new double[values.GetLength(0), values.GetLength(1)];
        for (int row = 0; row < values.GetLength(0); row++)
        {
            for (int column = 0; column < values.GetLength(1); column++)
            {
                parts[row, column] = part(values[row, column]);
            }
        }

        return parts;
    }
}
