using System.Numerics;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Core.Datasets;

/// <summary>Reads one file's labels in turn: A and B, false and true, 0 and 1, or −1 and 1.</summary>
internal sealed class LabelReader
{
    /// <summary>The first label taken for class A. Beside a 0, a −1 would be a third class.</summary>
    private (string Text, double Value)? _classA;

    /// <param name="fault">Makes the error for a problem with this label.</param>
    public ClassLabel Read(string text, Func<string, BadInputException> fault)
    {
        Complex? value = text.ToUpperInvariant() switch
        {
            "A" or "FALSE" => 0,
            "B" or "TRUE" => 1,
            _ => ComplexText.Parse(text),
        };
        if (value is not { Real: -1 or 0 or 1, Imaginary: 0 } number)
        {
            throw fault($"{Require.Quote(text)} is not a class. Use A or B, 0 or 1, -1 or 1, or False or True.");
        }

        if (number.Real == 1)
        {
            return ClassLabel.B;
        }

        (string Text, double Value) first = _classA ??= (text, number.Real);
        return first.Value == number.Real
            ? ClassLabel.A
            : throw fault($"found both {Require.Quote(first.Text)} and {Require.Quote(text)} as labels. Use either 0 and 1, or -1 and 1.");
    }
}
