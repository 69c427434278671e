namespace Qcds.Lab.Physics.Fock;

/// <summary>What a model needs of a pure or a mixed state, beyond evolving it.</summary>
internal interface IPredictedState<in TSelf>
{
    /// <summary>Empties the oscillator. A pure state has its qubit in g, and a mixed one has it in equilibrium.</summary>
    void Reset();

    void CopyFrom(TSelf other);

    double ExcitedProbability();
}
