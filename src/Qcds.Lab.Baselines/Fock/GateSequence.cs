using Qcds.Lab.Physics.Fock;

namespace Qcds.Lab.Baselines.Fock;

/// <summary>
/// Instantaneous gates in the order played, with the gradient of an expectation by their parameters. Each method that adds a gate
/// takes the indices of its parameters in one flat vector.
/// </summary>
/// <param name="branches">2 with a qubit, and 1 without.</param>
internal sealed class GateSequence(int levels, int branches)
{
    private readonly List<Gate> _gates = [];

    /// <summary>Diagonal gates in a row become one.</summary>
    private readonly List<PhaseTerm> _pending = [];

    /// <summary>R(θ, φ), where the parameter <paramref name="axis"/> holds φ − π/2.</summary>
    public void AddRotation(int theta, int axis) =>
        AddTurned(new TurnGate(levels, theta), Enumerable.Range(levels, levels).Select(index => new PhaseTerm(index, axis, 1)));

    /// <summary>The step, turned into the direction that a parameter gives.</summary>
    public void AddStep(StepGate step, int direction) =>
        AddTurned(step, Enumerable.Range(0, levels * branches).Select(index => new PhaseTerm(index, direction, index % levels)));

    /// <summary>A phase for each of the lowest levels of each branch: those of g first, from <paramref name="firstPhase"/> on.</summary>
    public void AddSnap(int firstPhase, int phasesPerBranch) => _pending.AddRange(
        from branch in Enumerable.Range(0, branches)
        from level in Enumerable.Range(0, phasesPerBranch)
        select new PhaseTerm((branch * levels) + level, firstPhase + (branch * phasesPerBranch) + level, 1));

    /// <summary>Call it before each evaluation.</summary>
    public void Set(ReadOnlySpan<double> parameters)
    {
        Flush();
        foreach (Gate gate in _gates)
        {
            gate.Set(parameters);
        }
    }

    public void Apply(Span<ComplexLanes> state, bool inverse = false)
    {
        for (int i = 0; i < _gates.Count; i++)
        {
            _gates[inverse ? ^(i + 1) : i].Apply(state, inverse);
        }
    }

    /// <summary>Takes back <see cref="Apply"/>, and gathers the derivatives of ⟨ψ|M|ψ⟩ on the way.</summary>
    /// <param name="adjoint">M |ψ⟩; it is taken back too.</param>
    public void Unwind(Span<ComplexLanes> state, Span<ComplexLanes> adjoint, bool inverse = false)
    {
        for (int i = 0; i < _gates.Count; i++)
        {
            Gate gate = _gates[inverse ? i : ^(i + 1)];
            gate.AddDerivatives(state, adjoint, inverse);
            gate.Apply(state, !inverse);
            gate.Apply(adjoint, !inverse);
        }
    }

    /// <summary>Adds the derivatives of every lane of every <see cref="Unwind"/> since <see cref="Set"/>.</summary>
    public void AddGradient(Span<double> gradient)
    {
        foreach (Gate gate in _gates)
        {
            gate.AddGradient(gradient);
        }
    }

    private void AddTurned(Gate gate, IEnumerable<PhaseTerm> turn)
    {
        _pending.AddRange(turn.Select(term => term with { Factor = -term.Factor }));
        Flush();
        _gates.Add(gate);
        _pending.AddRange(turn);
    }

    private void Flush()
    {
        if (_pending.Count > 0)
        {
            _gates.Add(new PhaseGate(levels * branches, [.. _pending]));
            _pending.Clear();
        }
    }
}
