using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Qcds.Lab.Physics.General;

namespace Qcds.Lab.Physics.Fock;

/// <summary>
/// A mixed state. Its columns fill the lanes, sixteen to a block, so the operators of pure states serve here too:
/// U ρ U† = U (U ρ)†. Rows and columns are numbered 2n for |n, g⟩ and 2n + 1 for |n, e⟩.
/// </summary>
internal sealed class DensityMatrix(float emptyPopulation, Decoherence rates)
    : JointState(emptyPopulation, Resolution.Fine), IPredictedState<DensityMatrix>
{
    private const int Lanes = ComplexLanes.Count;
    private const int LevelsPerBlock = Lanes / 2;
    private const int BlockStride = MaxLevels + 1;

    /// <summary>Photon loss is taken to first order, in steps in which the highest level loses at most this.</summary>
    private const double LargestLossPerStep = 0.02;

    // One block beyond the last stays zero, so that every block has a right-hand neighbour.
    private readonly AlignedBuffer<Level> _blocks = new(((MaxLevels / LevelsPerBlock) + 1) * BlockStride);

    private int BlockCount => (Levels + LevelsPerBlock - 1) / LevelsPerBlock;

    private Span<float> Floats => MemoryMarshal.Cast<Level, float>(_blocks.Span);

    public void Reset()
    {
        ClearFrom(0);
        (Levels, Frame) = (LeastLevels, 0);
        (Floats[RealIndex(0, 0)], Floats[RealIndex(1, 1)]) = (1 - (float)rates.ThermalPopulation, (float)rates.ThermalPopulation);
    }

    public void CopyFrom(DensityMatrix other)
    {
        ClearFrom(0);
        (Levels, Frame) = (other.Levels, other.Frame);
        for (int block = 0; block < BlockCount; block++)
        {
            other.Block(block).CopyTo(Block(block));
        }
    }

    public double ExcitedProbability()
    {
        (double inG, double inE) = (0, 0);
        for (int n = 0; n < Levels; n++)
        {
            (inG, inE) = (inG + Floats[RealIndex(2 * n, 2 * n)], inE + Floats[RealIndex((2 * n) + 1, (2 * n) + 1)]);
        }

        return Math.Clamp(inE / (inG + inE), 0, 1);
    }

    /// <summary>Lets the jump operators act alone for a while.</summary>
    public void Decohere(double seconds)
    {
        DecohereQubit((float)Math.Exp(-rates.RelaxationPerSecond * seconds), (float)Math.Exp(-rates.CoherenceDecayPerSecond * seconds));
        int steps = (int)Math.Ceiling(rates.PhotonLossPerSecond * seconds * Levels / LargestLossPerStep);
        for (int step = 0; step < steps; step++)
        {
            LosePhotons((float)(rates.PhotonLossPerSecond * seconds / steps));
        }
    }

    protected override void Apply(LevelOperator step)
    {
        ApplyToColumns(step);
        ConjugateTranspose();
        ApplyToColumns(step);
    }

    protected override bool HoldsMoreThan(float population, int level) =>
        Floats[RealIndex(2 * level, 2 * level)] + Floats[RealIndex((2 * level) + 1, (2 * level) + 1)] > population;

    protected override void ClearFrom(int level)
    {
        for (int block = 0; block < BlockCount; block++)
        {
            Span<Level> rows = Block(block);
            rows[level..].Clear();
            if ((block + 1) * LevelsPerBlock > level)
            {
                Vector512<float> kept =
                    Vector512.LessThan(Vector512<float>.Indices, Vector512.Create<float>((2 * level) - (block * Lanes)));
                foreach (ref Vector512<float> columns in MemoryMarshal.Cast<Level, Vector512<float>>(rows[..level]))
                {
                    columns &= kept;
                }
            }
        }
    }

    /// <summary>The imaginary part lies one vector further on.</summary>
    private static int RealIndex(int row, int column) => (((column / Lanes * BlockStride * 2) + row) * 2 * Lanes) + (column % Lanes);

    /// <summary>Lane i takes lane i + <paramref name="count"/>, or zero where there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexLanes Shifted(ComplexLanes lanes, int count)
    {
        Vector512<int> from = Vector512<int>.Indices + Vector512.Create(count);
        return new ComplexLanes(Vector512.Shuffle(lanes.Re, from), Vector512.Shuffle(lanes.Im, from));
    }

    private Span<Level> Block(int block) => _blocks.Span.Slice(block * BlockStride, Levels + 1);

    private void ApplyToColumns(LevelOperator step)
    {
        for (int block = 0; block < BlockCount; block++)
        {
            step.Apply(Block(block), Scratch);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ConjugateTranspose()
    {
        Span<float> floats = Floats;
        for (int row = 0; row < 2 * Levels; row++)
        {
            for (int column = 0, mirror = RealIndex(0, row); column <= row; column++, mirror += 2 * Lanes)
            {
                int index = RealIndex(row, column);
                (floats[index], floats[mirror]) = (floats[mirror], floats[index]);
                (floats[index + Lanes], floats[mirror + Lanes]) = (-floats[mirror + Lanes], -floats[index + Lanes]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DecohereQubit(float survival, float coherence)
    {
        static Vector512<float> ByColumn(float inG, float inE) => Vector512.Create(Vector128.Create(inG, inE, inG, inE));
        float up = (1 - survival) * (float)rates.ThermalPopulation;
        (Vector512<float> onRowG, Vector512<float> onRowE) = (ByColumn(1 - up, coherence), ByColumn(coherence, survival + up));
        (Vector512<float> relaxed, Vector512<float> heated) = (ByColumn(1 - survival - up, 0), ByColumn(0, up));
        for (int block = 0; block < BlockCount; block++)
        {
            foreach (ref Level rows in Block(block))
            {
                ComplexLanes rowG = rows.G;
                rows.G = (rowG * onRowG).Plus(Shifted(rows.E, 1), relaxed);
                rows.E = (rows.E * onRowE).Plus(Shifted(rowG, -1), heated);
            }
        }
    }

    /// <summary>ρ(m, n) keeps 1 − loss (m + n)/2 of itself and gains loss √((m + 1)(n + 1)) ρ(m + 1, n + 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LosePhotons(float loss)
    {
        for (int block = 0; block < BlockCount; block++)
        {
            Vector512<float> columnLevel = Vector512.Floor(Vector512<float>.Indices / 2) + Vector512.Create<float>(block * LevelsPerBlock);
            Vector512<float> columnGain = Vector512.Sqrt(columnLevel + Vector512<float>.One) * loss;
            Span<Level> rows = Block(block);
            Span<Level> neighbour = Block(block + 1);
            for (int m = 0; m < Levels; m++)
            {
                Vector512<float> kept = Vector512<float>.One - ((columnLevel + Vector512.Create<float>(m)) * (loss / 2));
                Vector512<float> gain = columnGain * LevelOperator.Roots[m + 1];
                rows[m].G = (rows[m].G * kept).Plus(Shifted(rows[m + 1].G, 2), gain).Plus(Shifted(neighbour[m + 1].G, 2 - Lanes), gain);
                rows[m].E = (rows[m].E * kept).Plus(Shifted(rows[m + 1].E, 2), gain).Plus(Shifted(neighbour[m + 1].E, 2 - Lanes), gain);
            }
        }
    }
}
