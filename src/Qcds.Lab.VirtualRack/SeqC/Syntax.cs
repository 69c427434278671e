namespace Qcds.Lab.VirtualRack.SeqC;

internal abstract record Expression;

internal sealed record Number(long Value) : Expression;

internal sealed record Name(string Text) : Expression;

internal sealed record Call(string Function, IReadOnlyList<Expression> Arguments) : Expression;

internal sealed record Binary(char Operator, Expression Left, Expression Right) : Expression;

internal abstract record Statement
{
    public int Line { get; init; }
}

/// <param name="Kind">const, var or wave.</param>
internal sealed record Declaration(string Kind, string Name, Expression Value) : Statement;

internal sealed record Assignment(string Name, Expression Value) : Statement;

internal sealed record Command(Call Call) : Statement;

internal sealed record Repeat(Expression Count, IReadOnlyList<Statement> Body) : Statement;

/// <summary>A program that the emulated compiler refuses.</summary>
internal sealed class SeqCException(string message) : Exception(message);
