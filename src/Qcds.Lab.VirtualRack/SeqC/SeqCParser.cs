using Pidgin;
using Pidgin.Comment;
using Pidgin.Expression;
using static Pidgin.Parser;

namespace Qcds.Lab.VirtualRack.SeqC;

// Apart from the others, because dotnet format finds no stable order for it and Pidgin.Parser.
using static Pidgin.Parser<char>;

/// <summary>
/// Reads the part of SeqC that has declarations, assignments, calls, repeat and integer + and −. Anything else is refused.
/// </summary>
internal static class SeqCParser
{
    private static readonly Parser<char, Unit> Blank =
        OneOf(Whitespace.IgnoreResult(), CommentParser.SkipLineComment(Try(String("//")))).SkipMany();

    private static readonly Parser<char, string> Identifier = Lexeme(
        Map(
            (first, rest) => first + rest,
            Token(char.IsAsciiLetter),
            Token(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_').ManyString()));

    /// <summary>Sequencer registers have 32 bits.</summary>
    private static readonly Parser<char, Expression> Literal = Lexeme(Token(char.IsAsciiDigit).AtLeastOnceString())
        .Select(digits => int.TryParse(digits, out int value) ? value : -1)
        .Assert(value => value >= 0, "a number below 2^31")
        .Select<Expression>(value => new Number(value));

    private static readonly Parser<char, IReadOnlyList<Expression>> Arguments =
        Rec(() => Sum!).Separated(Symbol(",")).Between(Symbol("("), Symbol(")")).Select<IReadOnlyList<Expression>>(
            arguments => [.. arguments]);

    private static readonly Parser<char, Expression> NameOrCall =
        Map(
            (name, arguments) => arguments.Match<Expression>(given => new Call(name, given), () => new Name(name)),
            Identifier,
            Arguments.Optional());

    private static readonly Parser<char, Expression> Sum = ExpressionParser.Build(
        OneOf(Literal, NameOrCall, Rec(() => Sum!).Between(Symbol("("), Symbol(")"))),
        [Operator.InfixL(Lexeme(OneOf('+', '-')).Select<Func<Expression, Expression, Expression>>(
            sign => (left, right) => new Binary(sign, left, right)))]);

    private static readonly Parser<char, IReadOnlyList<Statement>> Statements =
        Map((position, statement) => statement with { Line = position.Line }, CurrentPos, Identifier.Bind(StatementAfter))
            .Many()
            .Select<IReadOnlyList<Statement>>(statements => [.. statements]);

    public static IReadOnlyList<Statement> Parse(string source) =>
        Blank.Then(Statements).Before(End).Parse(source) is var result && result.Success
            ? result.Value
            : throw new SeqCException($"line {result.Error!.ErrorPos.Line}: syntax error at column {result.Error.ErrorPos.Col}.");

    private static Parser<char, Statement> StatementAfter(string word) => word switch
    {
        "repeat" => Map(
            Statement (count, body) => new Repeat(count, body),
            Sum.Between(Symbol("("), Symbol(")")),
            Statements.Between(Symbol("{"), Symbol("}"))),
        "const" or "var" or "wave" =>
            Map(Statement (name, value) => new Declaration(word, name, value), Identifier, Symbol("=").Then(Sum)).Before(Symbol(";")),
        _ => OneOf(
                Arguments.Select<Statement>(arguments => new Command(new Call(word, arguments))),
                Symbol("=").Then(Sum).Select<Statement>(value => new Assignment(word, value)),
                Symbol("+=").Then(Sum).Select<Statement>(value => new Assignment(word, new Binary('+', new Name(word), value))))
            .Before(Symbol(";")),
    };

    private static Parser<char, T> Lexeme<T>(Parser<char, T> parser) => parser.Before(Blank);

    private static Parser<char, string> Symbol(string text) => Lexeme(String(text));
}
