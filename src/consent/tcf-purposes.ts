/** The TCF purposes that each of ours needs. Those for advertising follow Google's mapping. */
export const TCF_PURPOSES: Record<string, number[]> = {
  ad_storage: [1],
  ad_user_data: [1, 7],
  ad_personalization: [3, 4],
  analytics_storage: [1, 8],
  functionality_storage: [1],
  personalization_storage: [1, 5, 6],
};
