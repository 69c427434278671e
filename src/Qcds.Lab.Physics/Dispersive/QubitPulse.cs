using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Pulses;

namespace Qcds.Lab.Physics.Dispersive;

/// <summary>
/// The qubit's propagator through a stretch of drive, as a function of Δ in the term (Δ/2) σz. With n photons Δ = χn,
/// so this one function is the whole pulse, on the qubit and on the oscillator alike.
/// </summary>
public sealed class QubitPulse
{
    /// <summary>The table covers |Δ| T/2 up to <see cref="TableRadians"/>, where the last of its terms is below 1e-10.</summary>
    private const int TableTerms = 32;

    private const double TableRadians = 12;

    private static readonly double[] TableCosines =
        [
            .. Enumerable.Range(0, TableTerms * TableTerms)
            .Select(i => Math.Cos(Math.PI * (i / TableTerms) * ((i % TableTerms) + 0.5) / TableTerms)),
        ];

    private readonly QubitMatrix[] _steps;
    private double[]? _table;

    /// <param name="rabiRadiansPerSecond">Ω, one a sample.</param>
    public QubitPulse(ReadOnlySpan<Complex> rabiRadiansPerSecond, Hamiltonian hamiltonian)
    {
        const double Period = SampleClock.PeriodSeconds;
        double survival = Math.Exp(-hamiltonian.ExcitedDecayPerSecond * Period / 4);
        _steps = new QubitMatrix[rabiRadiansPerSecond.Length];
        for (int sample = 0; sample < _steps.Length; sample++)
        {
            Complex rabi = rabiRadiansPerSecond[sample];
            double shift = hamiltonian.DriveShiftSeconds * (rabi * Complex.Conjugate(rabi)).Real;
            Complex halfStepOnE = Complex.FromPolarCoordinates(survival, -shift * Period / 2);
            QubitMatrix turn = QubitMatrix.Rotation(rabi * Period);
            _steps[sample] = new QubitMatrix(turn.GG, turn.GE * halfStepOnE, turn.EG * halfStepOnE, turn.EE * halfStepOnE * halfStepOnE);
        }
    }

    public int LengthSamples => _steps.Length;

    private double TableRadiansPerSecond => 2 * TableRadians / (LengthSamples * SampleClock.PeriodSeconds);

    /// <summary>The propagator from one sample up to another, at eight detunings.</summary>
    public QubitPropagators Propagate(int from, int to, Vector512<double> detuningRadiansPerSecond)
    {
        Vector512<double> position = detuningRadiansPerSecond / TableRadiansPerSecond;
        bool tabulated = to - from == LengthSamples && LengthSamples > TableTerms
            && Vector512.LessThanOrEqualAll(Vector512.Abs(position), Vector512<double>.One);

        // Two threads may both build the table; they build the same one.
        return tabulated ? LookUp(_table ??= BuildTable(), position) : Integrate(from, to, detuningRadiansPerSecond);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static QubitPropagators LookUp(double[] table, Vector512<double> position)
    {
        Span<Vector512<double>> chebyshev = stackalloc Vector512<double>[TableTerms];
        (chebyshev[0], chebyshev[1]) = (Vector512<double>.One, position);
        for (int term = 2; term < TableTerms; term++)
        {
            chebyshev[term] = Vector512.MultiplyAddEstimate(position + position, chebyshev[term - 1], -chebyshev[term - 2]);
        }

        QubitPropagators result = default;
        for (int part = 0; part < QubitPropagators.Parts; part++)
        {
            ReadOnlySpan<double> coefficients = table.AsSpan(part * TableTerms, TableTerms);
            (Vector512<double> even, Vector512<double> odd) = (default, default);
            for (int term = 0; term < TableTerms; term += 2)
            {
                even = Vector512.MultiplyAddEstimate(chebyshev[term], Vector512.Create(coefficients[term]), even);
                odd = Vector512.MultiplyAddEstimate(chebyshev[term + 1], Vector512.Create(coefficients[term + 1]), odd);
            }

            result[part] = even + odd;
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] BuildTable()
    {
        double[] table = new double[QubitPropagators.Parts * TableTerms];
        for (int firstNode = 0; firstNode < TableTerms; firstNode += QubitPropagators.Lanes)
        {
            Vector512<double> nodes = Vector512.Create(TableCosines, TableTerms + firstNode);
            QubitPropagators values = Integrate(0, LengthSamples, nodes * TableRadiansPerSecond);
            for (int i = 0; i < table.Length; i++)
            {
                (int part, int term) = Math.DivRem(i, TableTerms);
                table[i] += Vector512.Dot(
                    values[part], Vector512.Create(TableCosines, (term * TableTerms) + firstNode)) * (term == 0 ? 1 : 2) / TableTerms;
            }
        }

        return table;
    }

    /// <summary>
    /// Alternates the drive's steps with the detuning's, which goes on e alone until the common phase is put back at the end.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private QubitPropagators Integrate(int from, int to, Vector512<double> detuningRadiansPerSecond)
    {
        Vector512<double> halfStepRadians = detuningRadiansPerSecond * (SampleClock.PeriodSeconds / 2);
        Lanes halfStep = Lanes.Phasor(halfStepRadians);
        Lanes step = halfStep * halfStep;
        Lanes halfStepBack = new(halfStep.Re, -halfStep.Im);
        Lanes onG = Lanes.Phasor(halfStepRadians * (from - to));
        Lanes onE = onG * halfStep;

        (Lanes gg, Lanes ge, Lanes eg, Lanes ee) = (new(Vector512<double>.One, default), default, default, halfStepBack);
        foreach (ref readonly QubitMatrix drive in _steps.AsSpan(from, to - from))
        {
            (eg, ee) = (eg * step, ee * step);
            (gg, eg) = (Lanes.Combine(drive.GG, gg, drive.GE, eg), Lanes.Combine(drive.EG, gg, drive.EE, eg));
            (ge, ee) = (Lanes.Combine(drive.GG, ge, drive.GE, ee), Lanes.Combine(drive.EG, ge, drive.EE, ee));
        }

        QubitPropagators result = default;
        (result[0], result[1]) = gg * onG;
        (result[2], result[3]) = ge * onG;
        (result[4], result[5]) = eg * onE;
        (result[6], result[7]) = ee * onE;
        return result;
    }

    private readonly record struct Lanes(Vector512<double> Re, Vector512<double> Im)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes operator *(Lanes left, Lanes right) => new(
            Vector512.MultiplyAddEstimate(left.Re, right.Re, -(left.Im * right.Im)),
            Vector512.MultiplyAddEstimate(left.Re, right.Im, left.Im * right.Re));

        public static Lanes Phasor(Vector512<double> radians)
        {
            (Vector512<double> sin, Vector512<double> cos) = Vector512.SinCos(radians);
            return new Lanes(cos, sin);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Lanes Combine(Complex a, Lanes x, Complex b, Lanes y)
        {
            Lanes first = new Lanes(Vector512.Create(a.Real), Vector512.Create(a.Imaginary)) * x;
            Lanes second = new Lanes(Vector512.Create(b.Real), Vector512.Create(b.Imaginary)) * y;
            return new Lanes(first.Re + second.Re, first.Im + second.Im);
        }
    }
}
