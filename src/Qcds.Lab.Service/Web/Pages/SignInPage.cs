using Microsoft.AspNetCore.Http;
using Qcds.Lab.Service.Access;

namespace Qcds.Lab.Service.Web.Pages;

/// <summary>What a browser without a token gets in place of any page. It says nothing about the lab.</summary>
internal static class SignInPage
{
    /// <param name="next">Where to go afterwards.</param>
    public static Task WriteAsync(HttpResponse response, string next, bool wasWrong)
    {
        response.StatusCode = StatusCodes.Status401Unauthorized;
        return Layout.WriteAsync(
            response,
            "Sign in",
            $"""
            <main class="narrow">
            <h1>Sign in to Qcds.Lab</h1>
            {Html.If(wasWrong, $"""<p class="notice error" role="alert">That token is wrong, or has been removed.</p>""")}
            <form class="card fields" method="post" action="{BrowserSession.SignInPath}">
            <input type="hidden" name="next" value="{next}">
            <label>Token <input type="password" name="token" autocomplete="current-password" required autofocus></label>
            <button class="primary">Sign in</button>
            </form>
            <p class="muted">It is the token that your scripts use. Whoever runs the service makes one with <code>qcds token add</code>.</p>
            </main>
            """);
    }
}
