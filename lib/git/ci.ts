import type { Environment } from '../system/context';

/** What a CI system says it is building. */
interface Build {
  tag?: string;
  pullRequest?: string;
  push?: string;
}

const after = (prefix: string, text = ''): string => (text.startsWith(prefix) ? text.slice(prefix.length) : '');

/** Each system under the variable that reveals it. */
const SYSTEMS: Record<string, (env: Environment) => Build> = {
  GITHUB_ACTIONS: (env) => ({
    tag: after('refs/tags/', env.GITHUB_REF),
    pullRequest: env.GITHUB_HEAD_REF,
    push: after('refs/heads/', env.GITHUB_REF),
  }),
  GITLAB_CI: (env) => ({
    tag: env.CI_COMMIT_TAG,
    pullRequest: env.CI_MERGE_REQUEST_SOURCE_BRANCH_NAME,
    push: env.CI_COMMIT_BRANCH,
  }),
  JENKINS_URL: (env) => ({
    // The Git plugin gives a tag as refs/tags/NAME, or as origin/tags/NAME when it was fetched under that name.
    tag: env.TAG_NAME || /^(?:refs|(?:refs\/remotes\/)?origin(?:\/refs)?)\/tags\/(.+)/.exec(env.GIT_BRANCH ?? '')?.[1],
    pullRequest: env.CHANGE_BRANCH,
    push: env.BRANCH_NAME || env.GIT_BRANCH?.replace(/^(?:refs\/remotes\/)?origin\//, ''),
  }),
  CIRCLECI: (env) => ({ tag: env.CIRCLE_TAG, push: env.CIRCLE_BRANCH }),
  TRAVIS: (env) => ({ tag: env.TRAVIS_TAG, pullRequest: env.TRAVIS_PULL_REQUEST_BRANCH, push: env.TRAVIS_BRANCH }),
  BUILDKITE: (env) => ({ tag: env.BUILDKITE_TAG, push: env.BUILDKITE_BRANCH }),
  BITBUCKET_BUILD_NUMBER: (env) => ({ tag: env.BITBUCKET_TAG, push: env.BITBUCKET_BRANCH }),
  TF_BUILD: (env) => ({
    tag: after('refs/tags/', env.BUILD_SOURCEBRANCH),
    pullRequest: env.SYSTEM_PULLREQUEST_SOURCEBRANCH,
    push: after('refs/heads/', env.BUILD_SOURCEBRANCH),
  }),
  CODEBUILD_BUILD_ID: (env) => ({
    tag: after('tag/', env.CODEBUILD_WEBHOOK_TRIGGER),
    push: env.CODEBUILD_WEBHOOK_HEAD_REF,
  }),
};

/** The tag that a CI system is building, if it is building one. */
export function tagFromCi(env: Environment): string | undefined {
  for (const [sign, describe] of Object.entries(SYSTEMS)) {
    const tag = env[sign] && describe(env).tag;
    if (tag) return tag;
  }
  return undefined;
}

/** The branch that a CI system checked out as a detached HEAD. A tag's build has none. */
export function branchFromCi(env: Environment): string | undefined {
  for (const [sign, describe] of Object.entries(SYSTEMS)) {
    if (!env[sign]) continue;
    const { tag, pullRequest, push } = describe(env);
    const branch = pullRequest || push;
    if (tag || branch?.startsWith('refs/tags/')) return undefined;
    if (branch) return branch.replace(/^refs\/heads\//, '');
  }
  // Scripts written for the Go suite set this by hand.
  return env.TRAVIS_BRANCH || undefined;
}
