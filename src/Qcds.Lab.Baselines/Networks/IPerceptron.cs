namespace Qcds.Lab.Baselines.Networks;

/// <summary>Makes multilayer perceptrons. The optional TorchSharp engine has the one implementation.</summary>
public interface IPerceptronEngine
{
    /// <param name="widths">From the input to the two outputs, which stand for A and B.</param>
    IPerceptron Create(IReadOnlyList<int> widths, Random random);
}

/// <summary>Records lie one after another in a flat array.</summary>
public interface IPerceptron
{
    int ParameterCount { get; }

    /// <summary>One step of Adam on the cross-entropy.</summary>
    /// <param name="labels">0 for A and 1 for B.</param>
    void Learn(float[] records, long[] labels, double rate);

    /// <returns>0 for A and 1 for B.</returns>
    long[] Decide(float[] records);
}
