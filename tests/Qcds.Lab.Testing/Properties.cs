using CsCheck;

namespace Qcds.Lab.Testing;

public static class Properties
{
    /// <summary>Holds a property on the same generated cases every time. CsCheck's own seed fixes only the first.</summary>
    public static void Hold<T>(this Gen<T> cases, Action<T> property, int count = 200)
    {
        PCG random = new(stream: 1, seed: 2026);
        for (int index = 0; index < count; index++)
        {
            T value = cases.Generate(random, null, out _);
            try
            {
                property(value);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Case {index} fails: {Check.Print(value)}", failure);
            }
        }
    }
}
