using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Qcds.Lab.Physics.Drives;

namespace Qcds.Lab.Physics.General;

/// <summary>What the drives do in one substep. The qubit's turn is the matrix [[A, −B*], [B, A*]].</summary>
internal struct Substep
{
    public float ARe, AIm, BRe, BIm;
    public float PushRe, PushIm, Sensing;
    public bool Turns;
}

/// <summary>What is common to all lanes of a kick.</summary>
/// <param name="Ns">The time that it stands for.</param>
/// <param name="Survival">The factor by which e decays in that time.</param>
/// <param name="Turns">Whether the qubit has been driven since the kick before.</param>
internal record struct KickTime(float Ns, float Survival, bool Turns);

/// <summary>
/// The weights of one boundary between substeps, in units of a substep: the trapezoid rule's, and its parts for the slice's three kicks.
/// The parts are the Lagrange polynomials on the kicks' times, so the kicks interpolate the qubit's motion by a parabola.
/// </summary>
internal readonly record struct BoundaryWeights(float Whole, float First, float Middle, float Last);

/// <summary>Drives on a grid of slices, in the form that every lane shares. Times are in nanoseconds, which suits floats.</summary>
internal sealed class Timeline
{
    public const int MostSubstepsPerKick = 64;

    private static readonly BoundaryWeights[]?[] WeightTables = new BoundaryWeights[MostSubstepsPerKick + 1][];

    private readonly List<Slice> _slices = [];
    private readonly List<Substep> _substeps = [];
    private readonly List<KickTime> _kicks = [];

    public Hamiltonian Hamiltonian { get; private set; } = null!;

    public ReadOnlySpan<Slice> Slices => CollectionsMarshal.AsSpan(_slices);

    public ReadOnlySpan<Substep> Substeps => CollectionsMarshal.AsSpan(_substeps);

    /// <summary>Neighbouring slices share the kick between them.</summary>
    public ReadOnlySpan<KickTime> Kicks => CollectionsMarshal.AsSpan(_kicks);

    public static BoundaryWeights[] WeightsOf(Slice slice) => WeightTables[slice.SubstepsPerKick] ??= Tabulate(slice.SubstepsPerKick);

    /// <summary>1 − exp(−κh/2), the share of the frame that is lost in a substep.</summary>
    public float FrameLoss(Slice slice) => (float)(1 - Math.Exp(-Hamiltonian.FrameDampingPerSecond * slice.SubstepSeconds / 2));

    /// <summary>The qubit turns about this vector, by its length. S |Ω|² |e⟩⟨e| is −S |Ω|² σz / 2, but for a phase.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double X, double Y, double Z) Axis(in DriveArea area) =>
        (area.Rabi.Real, area.Rabi.Imaginary, -Hamiltonian.DriveShiftSeconds * area.RabiSquared);

    /// <param name="areas">One for each substep of the slices.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(Hamiltonian hamiltonian, ReadOnlySpan<Slice> slices, ReadOnlySpan<DriveArea> areas)
    {
        Hamiltonian = hamiltonian;
        _slices.Clear();
        _slices.AddRange(slices);
        CollectionsMarshal.SetCount(_substeps, areas.Length);
        CollectionsMarshal.SetCount(_kicks, (2 * slices.Length) + 1);
        Span<Substep> substeps = CollectionsMarshal.AsSpan(_substeps);
        Span<KickTime> kicks = CollectionsMarshal.AsSpan(_kicks);
        kicks.Clear();
        int next = 0;
        for (int number = 0; number < slices.Length; number++)
        {
            Slice slice = slices[number];
            Span<KickTime> own = kicks.Slice(2 * number, 3);

            // On average a push arrives in the middle of its substep, and decays from then on.
            double pushKept = 1 - (hamiltonian.FrameDampingPerSecond * slice.SubstepSeconds / 4);
            for (int step = 0; step < slice.Substeps; step++, next++)
            {
                Fill(ref substeps[next], areas[next], pushKept);
                own[step < slice.SubstepsPerKick ? 1 : 2].Turns |= substeps[next].Turns;
            }

            // The sums of the boundaries' weights: Simpson's rule for many substeps, and the trapezoid rule for one.
            double ns = slice.SubstepSeconds * 1e9 * slice.SubstepsPerKick;
            double outer = ns * ((1 / 3.0) + (1 / (6.0 * slice.SubstepsPerKick * slice.SubstepsPerKick)));
            own[0].Ns += (float)outer;
            own[1].Ns = (float)(2 * (ns - outer));
            own[2].Ns = (float)outer;
        }

        foreach (ref KickTime kick in kicks)
        {
            kick.Survival = MathF.Exp((float)(-hamiltonian.ExcitedDecayPerSecond * 0.5e-9) * kick.Ns);
        }
    }

    private static BoundaryWeights[] Tabulate(int substepsPerKick) =>
    [
        .. Enumerable.Range(0, (2 * substepsPerKick) + 1).Select(boundary =>
        {
            float x = (float)boundary / substepsPerKick;
            float whole = boundary == 0 || boundary == 2 * substepsPerKick ? 0.5f : 1;
            return new BoundaryWeights(whole, whole * (x - 1) * (x - 2) / 2, whole * x * (2 - x), whole * x * (x - 1) / 2);
        }),
    ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Fill(ref Substep substep, in DriveArea area, double pushKept)
    {
        Complex push = area.Push * pushKept;
        (substep.PushRe, substep.PushIm, substep.Sensing) = ((float)push.Real, (float)push.Imaginary, (float)(area.Sensing * pushKept));
        substep.Turns = area.RabiSquared > 0;
        if (substep.Turns)
        {
            // cos(v/2) and sin(v/2)/v by their series, which are good to 1e-7 up to a turn v of one radian.
            (double x, double y, double z) = Axis(area);
            double q = ((x * x) + (y * y) + (z * z)) / 4;
            double cos = 1 - (q * (0.5 - (q * ((1 / 24.0) - (q * (1 / 720.0))))));
            double sinc = 0.5 - (q * ((1 / 12.0) - (q * ((1 / 240.0) - (q * (1 / 10080.0))))));
            (substep.ARe, substep.AIm, substep.BRe, substep.BIm) = ((float)cos, (float)(-z * sinc), (float)(y * sinc), (float)(-x * sinc));
        }
    }
}
